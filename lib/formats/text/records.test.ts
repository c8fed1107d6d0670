import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as I from 'immutable'
import * as t from 'io-ts'
import * as D from 'io-ts/lib/Decoder.js'
import { Action, RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters } from '../../../test/interpreters.js'
import { contentsOf, useScratch, utf16be } from '../fixtures/scratch.js'
import { expectTwinsAgree, mutated, mutations, readings, readWith, runs } from './fixtures/twins.js'
import { textFormat } from './format.js'

const { file, target } = useScratch()

test('lines cut from bytes are those cut from text, in damaged files too', () => {
  const piece = fc.constantFrom(
    'a',
    'word ',
    'é',
    '東京',
    '😀',
    '\t',
    '\u0000',
    '\n',
    '\n',
    '\r',
    '\r\n',
    'x'.repeat(100)
  )
  fc.assert(
    fc.property(
      fc.string({ unit: piece, maxLength: 60, size: 'max' }),
      mutations(['\n', '\r', Uint8Array.of(0xe9)]),
      readings,
      fc.constantFrom('fail', 'replace'),
      (text, edits, reading, invalidBytes) => {
        expectTwinsAgree(textFormat, mutated(text, edits), { invalidBytes, encoding: 'utf-8' }, reading)
      }
    ),
    runs(300)
  )
})

test('records are those that split gives, for any delimiter, splits and reads', () => {
  const text = (minLength, maxLength) =>
    fc.string({ unit: fc.constantFrom('a', 'a', 'é', '\n', '\r'), minLength, maxLength, size: 'max' })
  const small = fc.integer({ min: 1, max: 12 })
  fc.assert(
    fc.property(
      text(0, 40),
      text(1, 3),
      small,
      small,
      fc.boolean(),
      (content, recordDelimiter, minPartitions, bufferBytes, wide) => {
        const expected = content.split(recordDelimiter)
        if (expected.at(-1) === '') expected.pop()
        const bytes = wide ? utf16be(`\ufeff${content}`) : content
        expect(readWith('batches', textFormat, bytes, { recordDelimiter }, { minPartitions, bufferBytes })).toEqual(
          expected
        )
      }
    ),
    runs(500)
  )
})

const Sparse = t.partial({ a: t.partial({ n: t.number }), b: t.number })

describe.each(interpreters)('$name', ({ run, failure }) => {
  test('recordDelimiter cuts paragraphs', async () => {
    const path = file('a\nb\n\nc\n\n\nd\n')
    expect(await run(RDD.collect(RDD.textFile(path, { recordDelimiter: '\n\n' })))).toEqual(['a\nb', 'c', '\nd\n'])
    expect(await failure(RDD.count(RDD.textFile(path, { recordDelimiter: '' })))).toMatchObject({
      _tag: 'InvalidArgument'
    })
  })

  test.each([
    ['cp949', [0x8c, 0x63], '똠'],
    ['big5', [0x87, 0x40], '䏰'],
    ['gbk', [0x81, 0x30, 0x81, 0x30], '\u0080'],
    ['iso-8859-16', [0xaa], 'Ș'],
    ['windows-1252', [0x80], '€']
  ])('%s is decoded as the Encoding Standard says', async (encoding, bytes, text) =>
    expect(await run(RDD.collect(RDD.textFile(file(Uint8Array.from(bytes)), { encoding })))).toEqual([text])
  )

  test('a stray byte is replaced on request, and that is the advice when the rest is valid', async () => {
    const path = file(Buffer.concat([Buffer.from('"Zoë"\n"a'), Uint8Array.of(0xff), Buffer.from('"\n')]))
    const { message } = await failure(RDD.count(RDD.textFile(path)))
    expect(message).toContain("{ invalidBytes: 'replace' }")
    expect(message).not.toContain('encoding:')
    const options = { invalidBytes: 'replace' }
    expect(await run(RDD.collect(RDD.textFile(path, options)))).toEqual(['"Zoë"', '"a\ufffd"'])
    expect(await run(RDD.collect(RDD.jsonLinesFile(path, t.string, options)))).toEqual(['Zoë', 'a\ufffd'])
    expect(await run(RDD.collect(RDD.csvFile(path, t.tuple([t.string]), options)))).toEqual([['Zoë'], ['a\ufffd']])
    const latin = file(Buffer.from('Zoë\ncafé\n', 'latin1'))
    expect((await failure(RDD.count(RDD.textFile(latin)))).message).toMatch(/utf-8\. Set the encoding option/)
  })

  test.each([
    ['saveAsTextFile', undefined, (n) => Promise.resolve(n)],
    ['saveAsTextFile', undefined, (n) => [n, { a: Promise.resolve(n) }]],
    ['saveAsTextFile', { show: String }, (n) => Promise.resolve(n)],
    ['saveAsTextFile', { show: (n) => Promise.resolve(String(n)) }, (n) => n],
    ['saveAsCsvFile', { columns: ['a'] }, (n) => Promise.resolve(n)],
    ['saveAsCsvFile', undefined, (n) => ({ a: Promise.resolve(n) })],
    ['saveAsJsonLinesFile', undefined, (n) => ({ a: [Promise.resolve(n)] })],
    ['saveAsJsonLinesFile', { codec: { encode: (a) => ({ ...a }) } }, (n) => Promise.resolve(n)],
    ['saveAsParquetFile', { codec: Sparse }, (n) => Promise.resolve(n)],
    ['saveAsParquetFile', { codec: Sparse }, (n) => ({ a: Promise.resolve(n) })],
    ['saveAsParquetFile', { codec: Sparse, partitionBy: ['b'] }, (n) => Promise.resolve(n)],
    ['saveAsObjectFile', undefined, (n) => Promise.resolve(n)]
  ])('%s refuses a promise in the place of a value: %#', async (save, options, f) =>
    expect((await failure(pipe(RDD.of(1), RDD.map(f), RDD[save](target(), options)))).message).toContain('mapAsync')
  )

  test('whole numbers of any length survive JSON Lines', async () => {
    const text = '{"id":1700000000000000001,"n":1}\n{"id":1700000000000000002,"n":9007199254740992}\n{"id":3,"n":2}\n'
    const rows = (props) => RDD.jsonLinesFile(file(text), t.type(props))
    const ids = await run(
      pipe(
        rows({ id: t.bigint }),
        RDD.map(({ id }) => id),
        RDD.collect
      )
    )
    expect(ids).toEqual([1700000000000000001n, 1700000000000000002n, 3n])
    for (const id of [t.Int, t.number])
      expect(await failure(RDD.count(rows({ id })))).toMatchObject({
        line: 1,
        field: 'id',
        message: expect.stringContaining('t.bigint')
      })
    const out = target()
    const back = RDD.collect(RDD.textFile(out))
    const lines = await run(
      pipe(
        rows({ n: t.number }),
        RDD.saveAsJsonLinesFile(out),
        Action.flatMap(() => back)
      )
    )
    expect(`${lines.join('\n')}\n`).toBe(text)
  })

  test("Python's NaN and Infinity are numbers, outside strings", async () => {
    const rows = RDD.jsonLinesFile(
      file('{"a": [NaN, -Infinity, 0], "b": "\\" NaN"}\n'),
      t.type({ a: t.array(t.number) })
    )
    expect(await run(RDD.collect(rows))).toEqual([{ a: [NaN, -Infinity, 0], b: '" NaN' }])
  })

  test("Spark's NaN in quotes is a number where text will not do, and a null that it left out gets advice", async () => {
    const path = file('{"a":["NaN","-Infinity"],"b":"NaN"}\n')
    const rows = (props) => RDD.collect(RDD.jsonLinesFile(path, t.type(props)))
    expect(await run(rows({ a: t.array(t.number), b: t.union([t.number, t.string]) }))).toEqual([
      { a: [NaN, -Infinity], b: 'NaN' }
    ])
    expect((await failure(rows({ c: t.union([t.string, t.null]) }))).message).toContain('t.partial')
  })

  test.each(['saveAsCsvFile', 'saveAsJsonLinesFile', 'saveAsParquetFile'])('%s refuses a decoder', async (save) => {
    const saving = RDD[save](target(), { codec: D.struct({ a: D.number }) })
    expect(await failure(saving(RDD.of({ a: 1 })))).toMatchObject({ _tag: 'InvalidArgument' })
  })

  test("what JSON would lose is looked for within immutable's values too", async () => {
    const out = target()
    await run(RDD.saveAsJsonLinesFile(out)(RDD.of(I.Record({ a: null })({ a: I.Map({ b: I.List([1n]) }) }))))
    expect(contentsOf(out)['part-00000']).toBe('{"a":{"b":[1]}}\n')
    const refusal = async (element) => (await failure(RDD.saveAsJsonLinesFile(target())(RDD.of(element)))).message
    expect(await refusal(I.Map({ a: I.List([NaN]) }))).toContain('a[0] is NaN')
    expect(
      await refusal(
        I.Map([
          [1, 'a'],
          ['1', 'b']
        ])
      )
    ).toContain('two keys')
  })
})
