import { symlinkSync } from 'node:fs'
import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { useScratch } from '../formats/fixtures/scratch.js'
import { listFiles } from './listing.js'
import { localFileSystem } from './local-file-system.js'
import { parentOf } from './path.js'

const { folder } = useScratch()

const names = ['d/b.txt', 'd/a.txt', 'd/c.csv', 'd/_SUCCESS', 'd/.a.crc', 'd/_temporary/x', 'e/a.txt', 'e/f/g.txt']
const odd = ['o/a,b', 'o/[1].txt', 'o/1.txt', 'o/{x}', 'o/50% (2)+#?.txt', 'o/汉', 'o/a*', 'p[1]/q.txt']
const root = folder(Object.fromEntries([...names, ...odd].map((name) => [name, 'x'])))
symlinkSync(join(root, 'e'), join(root, 'e/f/loop'))

const list = (paths, fileSystem = localFileSystem) =>
  listFiles(fileSystem, paths).map(({ path }) => relative(root, path))
const inRoot = (pattern) => pattern.replaceAll('~', root)

test.each([
  ['~/d', 'd/a.txt d/b.txt d/c.csv'],
  ['~/d/', 'd/a.txt d/b.txt d/c.csv'],
  ['~/d/*', 'd/a.txt d/b.txt d/c.csv'],
  ['~/d*', 'd/a.txt d/b.txt d/c.csv'],
  ['~/d/?.txt', 'd/a.txt d/b.txt'],
  ['~/d/[b-c].*', 'd/b.txt d/c.csv'],
  ['~/d/[^a].txt', 'd/b.txt'],
  ['~/*/a.txt', 'd/a.txt e/a.txt'],
  ['~/{e/f,d}/{g,{a,z}}.txt', 'd/a.txt e/f/g.txt'],
  ['~/d/{a,a*}.txt', 'd/a.txt'],
  ['~/e/**', 'e/a.txt e/f/g.txt'],
  ['~/**/g.txt', 'e/f/g.txt'],
  ['~/e/a.txt,~/d/{a,b}.txt, ~/e/a.txt', 'e/a.txt d/a.txt d/b.txt e/a.txt'],
  ['~/o/\\[1\\].*', 'o/[1].txt'],
  ['~/o/*(2)+*', 'o/50% (2)+#?.txt'],
  ['~/p[1]/*.txt', 'p[1]/q.txt'],
  ['file:~/d/a.txt,file://~/d/?.csv', 'd/a.txt d/c.csv']
])('%s', (pattern, expected) => expect(list(inRoot(pattern)).join(' ')).toBe(expected))

test.each([...odd, 'd/_SUCCESS', 'd/.a.crc'])('a file named %s is read as that file', (name) => {
  const path = join(root, name)
  expect(list([path, relative('.', path), pathToFileURL(path).href])).toEqual([name, name, name])
})

test.each([
  ['~/missing', 'FileNotFound', 'missing'],
  ['~/d/*.json', 'FileNotFound', '*.json'],
  ['~/d/_*', 'FileNotFound', 'skips names'],
  ['~/d/a.txt,~/d/z.txt', 'FileNotFound', 'z.txt'],
  ['~/d/a.txt/x', 'FileNotFound', 'a.txt/x'],
  [',', 'FileNotFound', ','],
  ['~/e', 'InvalidArgument', 'e/f is a folder'],
  ['~/d/[z-a]', 'InvalidArgument', 'glob'],
  ['/dev/null', 'InvalidArgument', 'not a regular file'],
  ['hdfs://cluster/logs', 'Unsupported', 'rdd-ts/Spark'],
  ['~/d,s3a://bucket/logs', 'Unsupported', 'rdd-ts/Spark']
])('%s is refused', (pattern, _tag, cause) =>
  expect(() => list(inRoot(pattern))).toThrow(
    expect.objectContaining({ error: expect.objectContaining({ _tag, message: expect.stringContaining(cause) }) })
  )
)

test('another file system gets its URLs intact', () => {
  const local = (url) => url.replace(/^mock:\/\/host:1/, root)
  const mock = {
    ...localFileSystem,
    resolve: (url) => url.replace(/\/$/, ''),
    stat: (url) => localFileSystem.stat(local(url)),
    list: (url) => localFileSystem.list(local(url))
  }
  expect(listFiles(mock, 'mock://host:1/*/a.txt').map(({ path }) => path)).toEqual([
    'mock://host:1/d/a.txt',
    'mock://host:1/e/a.txt'
  ])
  expect(['mock://host:1/d', '/d', 'C:/d', '/d/e'].map(parentOf)).toEqual(['mock://host:1/', '/', 'C:/', '/d'])
})
