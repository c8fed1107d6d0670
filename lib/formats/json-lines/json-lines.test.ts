import fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { gzipSync } from 'node:zlib'
import { FileSystem, Lazy, RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters } from '../../../test/interpreters.js'
import { contentsOf, runOn, useScratch, utf16le } from '../fixtures/scratch.js'
import { runs } from '../text/fixtures/twins.js'

const { file, target } = useScratch()

const Order = t.type({ id: t.number, to: t.type({ zip: t.string }) })
const orders = [1, 2].map((id) => ({ id, to: { zip: `0${id}\u2028é` } }))
const [one, two] = orders.map((order) => JSON.stringify(order))
const faulty = `${one}\n\n{"id":3,"to":{"zip":3}}\n${two}\n{"id":4,"to"`

describe.each(interpreters)('$name', ({ run, failure }) => {
  test('saves a line for each element, and reads it back', async () => {
    const out = target()
    await run(pipe(RDD.parallelize(orders, 2), RDD.saveAsJsonLinesFile(out)))
    expect(contentsOf(out)).toEqual({ 'part-00000': `${one}\n`, 'part-00001': `${two}\n`, _SUCCESS: '' })
    expect(await run(RDD.collect(RDD.jsonLinesFile(out, Order)))).toEqual(orders)
  })

  test('the first bad line fails the job with file, line and field', async () => {
    const path = file(faulty)
    const error = await failure(RDD.count(RDD.jsonLinesFile(path, Order, { minPartitions: 6 })))
    expect(error).toMatchObject({ _tag: 'BadRow', file: path, line: 3, field: 'to.zip' })
    expect(error.message).toContain(`${path}, line 3: field to.zip has to be string, but is 3`)
  })

  test('jsonLinesFileEither keeps bad lines aside', async () => {
    expect(await run(RDD.collect(RDD.jsonLinesFileEither(file(faulty), Order, { minPartitions: 6 })))).toMatchObject([
      E.right(orders[0]),
      E.left({ line: 3 }),
      E.right(orders[1]),
      E.left({ line: 5, field: '', text: '{"id":4,"to"' })
    ])
  })
})

test.each([`\ufeff${one}\r\n  \r\n${two}\r\n\r\n`, `${one}\r\ufeff${two}`, utf16le(`\ufeff${one}\r\n${two}`)])(
  'a re-saved file reads the same: %#',
  (content) => expect(runOn(RDD.collect(RDD.jsonLinesFile(file(content), Order)))).toEqual(E.right(orders))
)

test.each([JSON.stringify(orders), JSON.stringify(orders, null, 2)])('a JSON document is named as such: %#', (text) =>
  expect(runOn(RDD.count(RDD.jsonLinesFile(file(text), Order))).left.message).toContain('wholeTextFiles')
)

test('line numbers hold across blocks, splits and gzip', () => {
  const text = Array.from({ length: 400 }, (_, i) => (i % 7 === 0 ? 'x' : '1') + ['\n', '\r\n', '\r'][i % 3]).join('')
  const expected = Array.from({ length: 58 }, (_, i) => 7 * i + 1)
  for (const path of [file(text), file(gzipSync(text), 'a.gz')]) {
    const rows = runOn(RDD.collect(RDD.jsonLinesFileEither(path, t.number, { minPartitions: 9 })), { chunkBytes: 16 })
    expect(rows.right.filter(E.isLeft).map(({ left }) => left.line)).toEqual(expected)
  }
})

const cycle = { next: {} }
cycle.next = cycle

class Money {
  #cents = 5
  get cents() {
    return this.#cents
  }
}

test.each([
  [{ a: [1, NaN] }, 'a[1] is NaN'],
  [{ a: new Set([1]) }, 'a is an instance of Set'],
  [{ a: new Money() }, 'a is an instance of Money'],
  [[undefined], '[0] is undefined'],
  [undefined, 'a value is undefined'],
  [cycle, 'next is a cycle']
])('refuses to save what JSON would lose: %#', (element, cause) => {
  const { left } = runOn(pipe(RDD.of(element), RDD.saveAsJsonLinesFile(target())))
  expect(left).toMatchObject({ _tag: 'InvalidData', message: expect.stringContaining(cause) })
})

test('a codec encodes before the save', () => {
  const out = target()
  runOn(
    pipe(RDD.of(1n), RDD.saveAsJsonLinesFile(out, { codec: { encode: (n) => ({ n: String(n), gone: undefined }) } }))
  )
  expect(contentsOf(out)['part-00000']).toBe('{"n":"1"}\n')
})

test('any JSON is saved as JSON.stringify has it, and read as JSON.parse does', () => {
  // Longer whole numbers are read as bigints where a double would alter their digits.
  const values = fc
    .jsonValue({ maxDepth: 3, stringUnit: 'grapheme' })
    .map((value) => JSON.stringify({ value }))
    .filter((line) => !/\d{16}(?![\d.e])/.test(line.replace(/\.\d+/g, '')))
  fc.assert(
    fc.property(fc.array(values, { minLength: 1 }), (lines) => {
      const fileSystem = FileSystem.memory()
      const rows = lines.map((line) => JSON.parse(line))
      Lazy.unsafeRun(pipe(RDD.parallelize(rows, 2), RDD.saveAsJsonLinesFile('out', { singleFile: true })), {
        fileSystem
      })
      expect(new TextDecoder().decode(FileSystem.contents(fileSystem).get('out'))).toBe(`${lines.join('\n')}\n`)
      const read = RDD.collect(RDD.jsonLinesFile('out', t.type({ value: t.unknown })))
      expect(Lazy.unsafeRun(read, { fileSystem })).toEqual(rows)
    }),
    runs(60)
  )
})
