import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect, test } from 'vitest'
import { scratchFolder } from '../../lib/interpreters/parallel/fixtures/probes.js'

const node = (program, ...flags) =>
  execFileSync(process.execPath, [...flags, '-p', program], { encoding: 'utf8' }).trim()

const loader = `require(${JSON.stringify(resolve(__dirname, 'load-compiled.cjs'))})`

const saved = () => {
  const folder = scratchFolder()
  const path = join(folder, 'bundle.js')
  writeFileSync(path, `exports.text = '1 → ' + require('node:path').basename(__filename)`)
  node(`${loader}.save(${JSON.stringify(path)}, fs.readFileSync(${JSON.stringify(path)}))`)
  const cache = join(
    folder,
    readdirSync(folder).find((name) => name !== 'bundle.js')
  )
  return {
    path,
    cache,
    load: (...flags) => node(`${loader}.load(${JSON.stringify(folder)}, 'bundle.js')?.text`, ...flags)
  }
}

test('a bundle runs from its cache, also under flags for which V8 compiles it again', () => {
  const { load } = saved()
  expect([load(), load('--max-old-space-size=100')]).toEqual(['1 → bundle.js', '1 → bundle.js'])
})

test('a bundle is left to Node when it is patched to the same length, or source maps are on', () => {
  const { path, load } = saved()
  expect(load('--enable-source-maps')).toBe('undefined')
  writeFileSync(path, readFileSync(path, 'utf8').replace('1', '2'))
  expect(load()).toBe('undefined')
})

test('a bundle is left to Node when its cache is damaged', () => {
  const { cache, load } = saved()
  const bytes = readFileSync(cache)
  bytes[bytes.length - 9] ^= 1
  writeFileSync(cache, bytes)
  expect(load()).toBe('undefined')
})

test('each bundle of the build has a cache', () => {
  const names = readdirSync(resolve(__dirname, '../../dist/chunks'))
  expect(names.flatMap((name) => /^(.*)\.code\.js\.v8-/.exec(name)?.[1] ?? []).sort()).toEqual([
    'driver',
    'packages',
    'tasks',
    'worker-file'
  ])
})
