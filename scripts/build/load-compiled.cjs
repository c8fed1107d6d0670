// Runs a bundle from the compiled form that the build saved. The build copies this file into dist/.
const { transcode } = process.getBuiltinModule('node:buffer')
const { existsSync, readFileSync, writeFileSync } = process.getBuiltinModule('node:fs')
const { createRequire } = process.getBuiltinModule('node:module')
const { dirname, join } = process.getBuiltinModule('node:path')
const { runInThisContext, Script } = process.getBuiltinModule('node:vm')

const cacheOf = (path) => `${path}.v8-${process.versions.v8}-${process.arch}`

const compile = (filename, source, cachedData) => {
  // Twice as fast as decoding the UTF-8 directly. A Node without ICU lacks it.
  const text = transcode?.(source, 'utf8', 'utf16le').toString('utf16le') ?? source.toString()
  return new Script(`(function (exports, require, module, __filename, __dirname) {${text}\n})`, {
    filename,
    cachedData
  })
}

const run = (script, path, require) => {
  const module = { exports: {} }
  script.runInThisContext()(module.exports, require, module, path, dirname(path))
  return module.exports
}

/** V8 checks only the length of the source, so it would not notice a patch or a damaged cache. */
const checksum = (source, compiled) => {
  const { crc32 } = process.getBuiltinModule('node:zlib')
  return crc32(compiled, crc32(source))
}

/** The bundle runs first, so that the functions which it calls as it loads are compiled too. */
exports.save = (path, source) => {
  const script = compile(path, source)
  run(script, path, createRequire(path))
  const compiled = script.createCachedData()
  writeFileSync(
    cacheOf(path),
    Buffer.concat([new Uint8Array(Uint32Array.of(checksum(source, compiled)).buffer), compiled])
  )
}

const read = (path) => {
  try {
    const cache = readFileSync(cacheOf(path))
    const [source, compiled] = [readFileSync(path), cache.subarray(4)]
    return cache.readUInt32LE() === checksum(source, compiled) ? compile(path, source, compiled) : undefined
  } catch {
    return undefined
  }
}

/**
 * Gives the bundle's exports, or nothing where Node's own loader has to do it: with no sound cache for this V8, in a
 * sandbox such as Jest's, or for source maps.
 */
exports.load = (folder, name) => {
  if (process.sourceMapsEnabled || runInThisContext('Object') !== Object) return undefined
  const path = join(folder, name)
  const script = read(path)
  return script && run(script, path, createRequire(path))
}

/**
 * Runs a worker thread's chunks, with the bundled packages in place of the installed ones. They are kept out of Node's
 * cache, so that a task which imports rdd-ts gets it with the installed packages, as the driver does.
 */
exports.startThread = () => {
  const installed = createRequire(__filename)
  const loaded = new Map()
  const chunk = (name) => {
    if (!loaded.has(name)) {
      const path = [name.replace(/js$/, 'code.js'), name].map((file) => join(__dirname, file)).find(existsSync)
      loaded.set(name, run(read(path) ?? compile(path, readFileSync(path)), path, resolve))
    }
    return loaded.get(name)
  }
  const resolve = (id) => (id.startsWith('./') ? chunk(id) : (packages[id] ?? installed(id)))
  const { packages } = chunk('./packages.js')
  chunk('./thread.js')
}
