import { Failure, invalidArgument, messageOf } from '../algebra/error.js'

// Node's modules are asked for late, since `Closure` is part of a bundle for a browser too.
/** A `require` that finds packages from the working directory. */
export const requireHere = (): NodeJS.Require =>
  process.getBuiltinModule('node:module').createRequire(`${process.cwd()}/`)

const cannotLoad = (specifier: string, thrown: unknown): Failure =>
  new Failure({
    _tag: 'NotSerializable',
    cause: thrown,
    message:
      `the module ${specifier} cannot be loaded (${messageOf(thrown).split('\n')[0]}). ` +
      'It has to be JavaScript with no top-level await, and to be there on every machine that runs tasks.'
  })

/** The file of a package, of an absolute path or of a `file:` URL. A package is sought from the working directory. */
export const locateModule = (specifier: string): string => {
  if (/^\.\.?([/\\]|$)/.test(specifier)) {
    throw invalidArgument(
      `the module path ${specifier} is relative, and a worker cannot know to what. ` +
        `Write new URL('${specifier}', import.meta.url) or require.resolve('${specifier}').`
    )
  }
  try {
    const isUrl = specifier.startsWith('file:')
    return requireHere().resolve(isUrl ? process.getBuiltinModule('node:url').fileURLToPath(specifier) : specifier)
  } catch (thrown) {
    throw cannotLoad(specifier, thrown)
  }
}

/** Every task resolves its references anew, and a package can have hundreds of files. */
const located = new Set<string>()

/** Loads CommonJS or an ES module, synchronously. */
export const loadModule = (specifier: string): unknown => {
  if (specifier.startsWith('node:')) return process.getBuiltinModule(specifier)
  const file = located.has(specifier) ? specifier : locateModule(specifier)
  located.add(file)
  try {
    return requireHere()(file)
  } catch (thrown) {
    throw cannotLoad(specifier, thrown)
  }
}
