import fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { gzipSync } from 'node:zlib'
import { RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters } from '../../../test/interpreters.js'
import { runOn, useScratch, utf16be, utf16le } from '../fixtures/scratch.js'
import { decoding } from '../rows.js'
import { expectTwinsAgree, mutated, mutations, runs } from '../text/fixtures/twins.js'
import { jsonFormat } from './format.js'

const { file, folder } = useScratch()

const Feature = t.type({ id: t.number, properties: t.type({ name: t.string }) })
const features = ['a, "b" ]', 'é\\', '{'].map((name, id) => ({ id, properties: { name }, at: [[id, 0.5], []] }))
const collection = { name: '"features": [', crs: { features: [0] }, features, bbox: [1, 2] }
const at = ['features']

describe.each(interpreters)('$name', ({ run, failure }) => {
  test('reads an array, GeoJSON, and a folder of them', async () => {
    expect(await run(RDD.collect(RDD.jsonFile(file(JSON.stringify(features)), Feature)))).toEqual(features)
    const [plain, pretty] = [JSON.stringify(collection), JSON.stringify(collection, null, 2)]
    const path = folder({ 'y=1/a.geojson': pretty, 'y=2/b.json.gz': gzipSync(plain), 'y=3/c.json': '{"features":[]}' })
    const rows = RDD.jsonFile(path, t.type({ ...Feature.props, y: t.number }), { at })
    expect(await run(RDD.collect(rows))).toEqual([1, 2].flatMap((y) => features.map((one) => ({ ...one, y }))))
    const names = pipe(
      rows,
      RDD.filter(({ y, id }) => y === 2 && id > 0),
      RDD.map(({ properties }) => properties.name)
    )
    expect(await run(RDD.collect(names))).toEqual(['é\\', '{'])
  })

  test('an empty file is refused, unless it is an empty part of a save', async () => {
    for (const content of ['', ' \n', gzipSync('')]) {
      const path = folder({ 'a.json': '[1]', [typeof content === 'string' ? 'b.json' : 'b.json.gz']: content })
      const error = await failure(RDD.count(RDD.jsonFileEither(path, t.number)))
      expect(error).toMatchObject({ _tag: 'CorruptFile', message: expect.stringMatching(/b\.json.*the file is empty/) })
    }
    const parts = folder({ 'part-00000': '', 'part-00001': '[1]\n', 'part-00002.gz': gzipSync('') })
    expect(await run(RDD.collect(RDD.jsonFile(parts, t.number)))).toEqual([1])
  })

  test('a bad element has its file, line, index and field', async () => {
    const many = Array.from({ length: 9000 }, (_, id) => ({ id, properties: { name: id === 8000 ? 5 : 'x' } }))
    const path = file(JSON.stringify({ features: many }, null, 1))
    const error = await failure(RDD.count(RDD.jsonFile(path, Feature, { at })))
    expect(error).toMatchObject({
      _tag: 'BadRow',
      file: path,
      line: 3 + 6 * 8000,
      index: 8000,
      field: 'properties.name'
    })
    expect(JSON.parse(error.text)).toEqual(many[8000])
    expect(error.message).toContain(`${path}, line 48003, index 8000: field properties.name has to be string, but is 5`)
    expect(error.message).toContain(`npx rdd-ts codec ${path} `)
    const rows = await run(RDD.collect(RDD.jsonFileEither(file('[1,\n"a\nb", 2 3,4]'), t.unknown)))
    expect(rows).toMatchObject([E.right(1), E.left({ line: 2, index: 1 }), E.left({ line: 3, index: 2 }), E.right(4)])
  })
})

const read = (content, options?, codec = t.unknown) => runOn(RDD.collect(RDD.jsonFile(file(content), codec, options)))

test.each([
  ['[1,2', {}, 'ends within the element at index 1'],
  ['[1,', {}, 'ends where a value has to come'],
  ['[1,2,]', {}, 'a value has to come here, but the file has "]"'],
  ['[1}', {}, 'a comma or ] has to come'],
  ['[1]\n[2]', {}, 'line 2, byte 4: more follows'],
  ['id,name', {}, 'an array or an object has to come'],
  ['{"a":1}\n{"a":2}', {}, 'jsonLinesFile'],
  ['{"a":{},"b":[1]}', {}, 'the document is an object, and not an array. Set { at: ["b"] }'],
  ['{"a":{"c":[]}}', { at: ['a', 'b'] }, 'at ["a"] has no key "b". Set { at: ["a","c"] }'],
  ['{"features":null}', { at }, 'is null, a number or a boolean, and not an array'],
  ['[1]', { at }, 'is an array, and not an object. Set { at: [] }'],
  ['{"features":[1],"features":[2]}', { at }, 'occurs twice'],
  ['{"features":[1],"more":[', { at }, 'cut short'],
  ['{features:[1]}', { at }, 'a key in double quotes'],
  ['["1234567"]', { maxRecordBytes: 8 }, 'Raise maxRecordBytes'],
  ['[[[[1]]]]', { limits: { nesting: 2 } }, 'index 0: it is nested more than 2 deep'],
  ['[1]', { at: 'features' }, "an array of keys and indices, such as ['features']"]
])('%s with %j is refused', (content, options, cause) => expect(read(content, options).left.message).toContain(cause))

test('at takes indices, and keys however they are spelled', () =>
  expect(read('[{"page":1},{"r\\u006fws":[1,2]}]', { at: [1, 'rows'] }).right).toEqual([1, 2]))

test('other encodings are read, also where a character ends in the byte of a backslash', () => {
  const text = `\ufeff${JSON.stringify(collection, null, 1)}`
  for (const bytes of [text, utf16le(text), utf16be(text)]) expect(read(bytes, { at }).right).toEqual(features)
  expect(read(Buffer.from('["\x95\x5c","\xb1"]', 'latin1'), { encoding: 'shift_jis' }).right).toEqual(['表', 'ｱ'])
})

test('both readers give what JSON.parse gives, and refuse what it refuses', () => {
  const value = fc.jsonValue({ maxDepth: 2 }).filter((one) => !/\d{15}/.test(JSON.stringify(one)))
  const pieces = [',', '"', '\\', '[', ']', '{', '}', ':', '\n', '\r\n', ' ', '0']
  const options = decoding(t.unknown, 'fail', undefined)
  fc.assert(
    fc.property(
      fc.array(value),
      fc.nat(2),
      mutations(pieces),
      fc.constantFrom(1, 7, 4096),
      (all, gap, edits, bufferBytes) => {
        const bytes = mutated(JSON.stringify(all, null, gap), edits)
        const parsed = E.tryCatch(() => JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes)), String)
        const rows = expectTwinsAgree(jsonFormat, bytes, options, { bufferBytes })
        if (Array.isArray(parsed.right)) expect(rows).toEqual(parsed.right)
        else expect(rows).toBeTypeOf('string')
      }
    ),
    runs(300)
  )
})
