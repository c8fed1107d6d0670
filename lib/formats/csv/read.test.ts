import fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { gzipSync } from 'node:zlib'
import { RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters } from '../../../test/interpreters.js'
import { runOn, useScratch, utf16be, utf16le } from '../fixtures/scratch.js'

const { file, folder } = useScratch()

const read = (content, codec, options?) => runOn(RDD.collect(RDD.csvFile(file(content), codec, options)))

const Person = t.type({ firstName: t.string, zip: t.string, score: t.number })
const people = [
  { firstName: 'Zoë', zip: '01234', score: 1234.5 },
  { firstName: 'Bo, "Jr"\nII', zip: '00007', score: -2 }
]
const clean = 'firstName,zip,score\nZoë,01234,1234.5\n"Bo, ""Jr""\nII",00007,-2\n'
const [head, zoe, bo] = ['firstName,zip,score', 'Zoë,01234,1234.5', '"Bo, ""Jr""\nII",00007,-2']
const separated = (delimiter, score = '1234.5') =>
  [
    ['firstName', 'zip', 'score'],
    ['Zoë', '01234', score],
    ['"Bo, ""Jr""\nII"', '00007', '-2']
  ]
    .map((row) => row.join(delimiter))
    .join('\n')

describe.each(interpreters)('$name', ({ run, failure }) => {
  test('each file has its own header and delimiter', async () => {
    const root = folder({ a: clean, 'b.gz': gzipSync('score;zip;First Name\n1,5;1;Al\n'), c: '\n\n', d: head })
    const rows = await run(RDD.collect(RDD.csvFile(root, Person, { minPartitions: 7 })))
    expect(rows).toEqual([...people, { firstName: 'Al', zip: '1', score: 1.5 }])
  })

  const faulty = `${clean}\nAl,1,many\nCy,2\n"Di"x,3,3\nEd,4,4\n"Fay,5,5\n`

  test('the first bad row fails the job with file, line and field', async () => {
    const path = file(faulty)
    const error = await failure(RDD.collect(RDD.csvFile(path, Person, { minPartitions: 4 })))
    expect(error).toMatchObject({ _tag: 'BadRow', file: path, line: 6, field: 'score', text: 'Al,1,many' })
    expect(error.message).toContain(`${path}, line 6: field score has to be number, but is "many"`)
  })

  test('csvFileEither keeps bad rows aside and goes on', async () => {
    const rows = await run(RDD.collect(RDD.csvFileEither(file(faulty), Person, { minPartitions: 4 })))
    expect(
      rows.map(
        E.match(
          ({ line, field }) => [line, field],
          (row) => row.zip
        )
      )
    ).toEqual(['01234', '00007', [6, 'score'], [7, ''], [8, ''], '4', [10, '']])
  })
})

describe('a file as people save it', () => {
  test.each(
    Object.entries({
      'a byte-order mark': `\ufeff${clean}`,
      'UTF-16 with tabs': utf16le(`\ufeff${separated('\t')}`),
      'big-endian UTF-16': utf16be(`\ufeff${clean}`),
      CRLF: [head, zoe, bo].join('\r\n'),
      CR: [head, zoe, bo].join('\r'),
      'mixed line ends': `${head}\r\n${zoe}\n${bo}\r`,
      semicolons: separated(';'),
      pipes: separated('|'),
      'a decimal comma': separated(';', '1234,5'),
      'thousands points': separated(';', '1.234,5'),
      'thousands spaces': separated(';', '1\u00a0234,5'),
      'thousands commas': separated(',', '"1,234.5"'),
      'a space after each comma': separated(', '),
      'a sep line': `sep=:\n${separated(':')}`,
      'empty rows': `\n${head}\n\n${zoe}\n  \n,,\n${bo}\n,,\n"","",""\n\n`,
      'a title': `Scores, 2024\n\n${clean}`,
      'a padded title': `Scores;;\n;;\n${separated(';')}`,
      'a title with a stray quote': `"Scores" of 2024\n${clean}`,
      'export details': `Exported,2024-01-31\nBy,Ada\n${clean}`,
      'header case and spacing': clean.replace(head, ' FIRST NAME ,Zip ,SCORE'),
      'snake case': clean.replace('firstName', 'first_name'),
      'a delimiter at each end of row': [head, zoe, bo].map((row) => `${row},\n`).join(''),
      'a column more, and no name': [`,${head}`, `0,${zoe}`, `1,${bo}`].join('\n'),
      'a delimiter at each end of row but the header': `${head}\n${zoe},\n${bo},\n`,
      'two files joined': [head, zoe, head, bo].join('\n')
    })
  )('%s', (_, content) => {
    for (const minPartitions of [1, 9]) expect(read(content, Person, { minPartitions })).toEqual(E.right(people))
  })

  const Words = t.type({ a: t.string, b: t.string })

  test.each([
    [
      'name,zip\nAl,1',
      Person,
      'BadHeader',
      'no column named "firstName", "score". Line 1 has "name", "zip"',
      undefined
    ],
    ['x,y\n', Words, 'BadHeader', 'header: false', { header: false }],
    ['x,y\n', Words, 'BadHeader', 'columns', { columns: ['b', 'a'] }],
    ['a::b\nx::y', Words, 'BadHeader', 'delimiter', { delimiter: '::' }],
    ['Sales,2024\na,b\nx,y', Words, 'BadHeader', 'skipLines: 1', { skipLines: 1 }],
    [
      'a,b,a\nx,y,z',
      Words,
      'BadHeader',
      'more than one column is named "a"',
      { header: true, columns: ['a', 'b', 'c'] }
    ],
    ['a,b\nx', Words, 'BadRow', 'ragged: true', { ragged: true }],
    ['a,b\nx,y,z', Words, 'BadRow', 'needs quotes', undefined],
    ['1,5;2,5', t.array(t.number), 'BadHeader', 'Set the delimiter', { delimiter: ';' }],
    ['a;n\nx;1.234', t.type({ n: t.number }), 'BadRow', "1.234 or 1234: set { decimal: '.' }", { decimal: ',' }],
    ['a,n\nx,"1,234"', t.type({ n: t.number }), 'BadRow', '1234 or 1.234', { decimal: '.' }],
    ['n\n9007199254740993', t.type({ n: t.number }), 'BadRow', 't.bigint', undefined],
    ['a,n\nx,', t.type({ n: t.number }), 'BadRow', 't.null', undefined],
    ['a\nx', t.string, 'InvalidArgument', 't.type', undefined]
  ])('%j is refused with its cause', (content, codec, _tag, cause, cure) => {
    expect(read(content, codec).left).toMatchObject({ _tag, message: expect.stringContaining(cause) })
    if (cure !== undefined) expect(read(content, codec, cure).right).toHaveLength(1)
  })

  test('the other numbers of a file settle an ambiguous one, in every split', () => {
    const numbers = (text) => read(text, t.type({ n: t.number }), { minPartitions: 5 }).right.map(({ n }) => n)
    expect(numbers('a;n\nx;1.234\nx;1,234\nx;0,5')).toEqual([1234, 1.234, 0.5])
    expect(numbers('a;n\nx;1.234\nx;1,234\nx;0.5')).toEqual([1.234, 1234, 0.5])
    expect(numbers('a,n\nx,1.234')).toEqual([1.234])
    expect(read('a;n\nx;1.5', t.type({ n: t.number }), { decimal: ',' }).left.message).toContain('decimal option')
  })

  const Aged = t.type({ name: t.string, age: t.number })
  const outcomes = (text, options?) =>
    runOn(RDD.collect(RDD.csvFileEither(file(text), Aged, options))).right.map(
      E.match(
        ({ message }) => message,
        ({ age }) => age
      )
    )

  describe.each([1, 5])('the decimal mark (minPartitions %i)', (minPartitions) => {
    const ages = (cells, delimiter = ',', decimal?) =>
      outcomes([`name${delimiter}age`, ...cells.map((cell) => `x${delimiter}"${cell}"`)].join('\n'), {
        minPartitions,
        decimal
      })
    const unsettled = expect.stringMatching(/could mean .*set \{ decimal: /)
    const conflicting = expect.stringMatching(/in its column .*set \{ decimal: /)

    test('is not settled by thin evidence between commas', () => {
      const cells = ['1,234', '2,500', '1,50', '950']
      expect(ages(cells)).toEqual([unsettled, unsettled, 1.5, 950])
      expect(ages(cells, ',', ',')).toEqual([1.234, 2.5, 1.5, 950])
      expect(ages(cells, ',', '.')).toEqual([1234, 2500, expect.stringContaining('decimal option'), 950])
      expect(ages(['1.234', '2.500', '1,50'])).toEqual([unsettled, unsettled, 1.5])
      expect(ages(['1,234', '2,500', '1.5'])).toEqual([unsettled, unsettled, 1.5])
    })

    test('is the same throughout a column', () => {
      const cells = ['1.5', '2.25', '1,23', '12,5000', '7']
      expect(ages(cells)).toEqual([conflicting, conflicting, conflicting, conflicting, 7])
      expect(ages(['1.5', '2.25', '1.125', '1,23'])).toEqual([1.5, 2.25, 1.125, conflicting])
      expect(ages(['1,5', '1.234,5', '1,234.5'], ';')).toEqual([1.5, 1234.5, conflicting])
      expect(ages([...Array(1000).fill('1.5'), '1,5']).at(-1)).toEqual(conflicting)
    })

    test('is found in ordinary files', () => {
      expect(ages(['1,234', '2,500', '1,50'], ';')).toEqual([1.234, 2.5, 1.5])
      expect(ages(['1,234', '2,5', '1,50'])).toEqual([1.234, 2.5, 1.5])
      expect(ages(['1.234', '2.500', '1.5'])).toEqual([1.234, 2.5, 1.5])
      const Place = t.type({ latitude: t.number, price: t.number })
      expect(read('latitude;price\n52.52;1,5', Place, { minPartitions }).right).toEqual([
        { latitude: 52.52, price: 1.5 }
      ])
    })
  })

  test('an open quote says how much it took, and how to keep those rows', () => {
    const text = 'name,age\na,1\n"b,2\nc,3\nd,4\n'
    const oneLine = expect.stringMatching(/never closed\.$/)
    expect(outcomes(text)).toEqual([1, expect.stringMatching(/line 3: .*the rest of the file.*multiline: false/)])
    expect(outcomes(text, { multiline: false })).toEqual([1, oneLine, 3, 4])
    expect(outcomes('name,age\na,1\n"b,2\n')).toEqual([1, oneLine])
    expect(outcomes('name,age\n"b,2\nc,3\n"d",4\ne,5')).toEqual([expect.stringMatching(/3 lines.*multiline: false/), 5])
  })

  test('a delimiter without quotes never shifts cells in silence', () => {
    expect(read('a,b\nx,y\nSmith, John,', Words).left).toMatchObject({ line: 3 })
    expect(read('a,b,\nx,y,\nSmith, John,y,', Words).left).toMatchObject({ line: 3 })
  })

  test('no row is lost as a title or as a header', () => {
    const Open = t.record(t.string, t.string)
    expect(read('n\nx\ny;z', Open).right).toEqual([{ n: 'x' }, { n: 'y;z' }])
    expect(read('n,\nx,y\np,q', Words, { header: true, columns: ['a', 'b'] }).right).toHaveLength(2)
    expect(read(';\n', t.tuple([t.string])).right).toEqual([[';']])
  })

  test.each([1, 9])('a totals row is never summed in silence (minPartitions %i)', (minPartitions) => {
    const numbers = (text, totalsRow?) =>
      E.map((rows) => rows.map(({ n }) => n))(read(text, t.type({ n: t.number }), { minPartitions, totalsRow }))
    const sheet = 'item,n\nx,1.5\ny,2\nTotal,3.5\n,\n\n'
    expect(numbers(sheet).left).toMatchObject({ line: 4, message: expect.stringContaining('totalsRow') })
    expect(numbers(sheet, 'skip')).toEqual(E.right([1.5, 2]))
    expect(numbers('item,n\nx,1\nTotal,9', 'skip')).toEqual(E.right([1]))
    expect(numbers(sheet, 'keep')).toEqual(E.right([1.5, 2, 3.5]))
    expect(numbers('word,n\nx,1\ntotal,7')).toEqual(E.right([1, 7]))
    expect(numbers('word,n\nx,1\ntotal,1\ny,2')).toEqual(E.right([1, 1, 2]))
  })

  test('spaces in text are data, unless trim is set', () => {
    expect(read('a,b\n x ," y "', Words).right).toEqual([{ a: ' x ', b: ' y ' }])
    expect(read('a,b\n x , " y "', Words, { trim: true }).right).toEqual([{ a: 'x', b: ' y ' }])
  })

  test('an unclosed quote stops at the limit', () => {
    const { left } = read(`a,b\n"x,y\n${'x,y\n'.repeat(100)}`, Words, { maxRecordBytes: 50 })
    expect(left).toMatchObject({ _tag: 'RecordTooLarge', offset: 4, message: expect.stringContaining('quote') })
  })

  test('with multiline: false an unclosed quote costs one row', () => {
    const rows = RDD.csvFileEither(file('a,b\n"x,y\nx",y\np,q\n'), Words, { multiline: false })
    expect(
      runOn(RDD.collect(rows)).right.map(
        E.match(
          ({ line }) => line,
          ({ a }) => a
        )
      )
    ).toEqual([2, 'x"', 'p'])
  })
})

describe('cells', () => {
  const Day = new t.Type(
    'Day',
    (u) => u instanceof Date,
    (u, context) => (typeof u === 'string' && /^\d{4}-/.test(u) ? t.success(new Date(u)) : t.failure(u, context)),
    String
  )
  const Maybe = new t.Type(
    'Maybe',
    () => true,
    (u, context) => (u === null ? t.success(O.none) : E.map(O.some)(t.number.validate(u, context))),
    t.identity
  )
  const cell = (codec, text) =>
    pipe(
      read(`k,v\nx,${text}`, t.type({ v: codec })),
      E.map(([row]) => row.v)
    )

  test.each([
    [t.string, '007', '007'],
    [t.string, '', ''],
    [t.string, 'NA', 'NA'],
    [t.string, '5" nail', '5" nail'],
    [t.string, "'=1", "'=1"],
    [t.unknown, '12', '12'],
    [t.number, ' 1.5E3 ', 1500],
    [t.number, '\u22123', -3],
    [t.number, '+.5', 0.5],
    [t.number, '１２', 12],
    [t.number, 'NaN', NaN],
    [t.Int, '12.0', 12],
    [t.bigint, '9007199254740993', 9007199254740993n],
    [t.boolean, 'TRUE', true],
    [t.boolean, '0', false],
    [t.union([t.number, t.null]), '', null],
    [t.union([t.number, t.null]), 'N/A', null],
    [t.union([t.string, t.null]), 'NA', 'NA'],
    [t.union([t.number, t.undefined]), '', undefined],
    [t.union([t.literal(1), t.literal('x')]), '1', 1],
    [t.keyof({ red: null }), ' red', 'red'],
    [t.array(t.number), '"[1,2]"', [1, 2]],
    [Day, '2024-01-31', new Date(Date.UTC(2024, 0, 31))],
    [Maybe, '2', O.some(2)],
    [Maybe, '', O.none]
  ])('case %#', (codec, text, expected) => expect(cell(codec, text)).toEqual(E.right(expected)))

  test.each([
    '',
    ' ',
    '-',
    '.',
    '0x10',
    '1e',
    '1e999',
    '12abc',
    '1.2.3',
    '"1,23,4"',
    '10²',
    '$',
    '$5€',
    '(5',
    '-5-',
    '5%'
  ])('%j is no number', (text) => expect(cell(t.number, text).left).toMatchObject({ _tag: 'BadRow', field: 'v' }))

  test('a number reads as JavaScript reads it', () => {
    const decimals = fc.tuple(fc.integer(), fc.stringMatching(/^\d{1,12}$/)).map((parts) => parts.join('.'))
    const texts = fc.sample(fc.oneof(decimals, fc.double().map(String)), 3000)
    const rows = read(`n\n${texts.join('\n')}`, t.type({ n: t.number }))
    expect(rows.right.map(({ n }) => n)).toEqual(texts.map(Number))
  })

  test.each([
    [t.intersection([t.type({ a: t.number }), t.partial({ b: t.string, c: t.number })]), 'a,b\n1,', [{ a: 1 }]],
    [t.readonly(t.strict({ a: t.number })), 'b,a\n1,2', [{ a: 2 }]],
    [t.type({ id: t.number, ID: t.number }), 'ID,id\n1,2', [{ id: 2, ID: 1 }]],
    [t.record(t.string, t.number), 'Totals\nx;y\n1;2,5', [{ x: 1, y: 2.5 }]],
    [
      t.tuple([t.string, t.number]),
      'a;1,5\nb;2',
      [
        ['a', 1.5],
        ['b', 2]
      ]
    ],
    [
      t.array(t.string),
      'a\tb\nc\td',
      [
        ['a', 'b'],
        ['c', 'd']
      ]
    ],
    [
      t.union([t.type({ kind: t.literal('n'), n: t.number }), t.type({ kind: t.literal('s'), s: t.string })]),
      'kind,n,s\nn,1,\ns,,1',
      [
        { kind: 'n', n: 1 },
        { kind: 's', s: '1' }
      ]
    ]
  ])('rows of $name', (codec, text, expected) => expect(read(text, codec)).toEqual(E.right(expected)))
})

describe('for any splits and reads', () => {
  const Triple = t.type({ a: t.string, b: t.string, c: t.string })
  const small = fc.integer({ min: 1, max: 30 })
  const soup = (maxLength) =>
    fc.string({ unit: fc.constantFrom('x', 'é', ',', '"', ' ', '\n', '\r', '\r\n'), maxLength })

  test('quoted cells come back as they were written', () => {
    const row = fc.tuple(soup(4), soup(4), fc.constantFrom('\n', '\r\n', '\r'), fc.boolean())
    fc.assert(
      fc.property(fc.array(row), small, small, fc.boolean(), (rows, minPartitions, chunkBytes, wide) => {
        const quote = (cell, always) => (always || /[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)
        const text = `a,b,c\n${rows.map(([a, c, end, always]) => `${quote(a, always)},5" nail,${quote(c, always)}${end}`).join('')}`
        const path = file(wide ? utf16be(`\ufeff${text}`) : text)
        const result = runOn(RDD.collect(RDD.csvFile(path, Triple, { minPartitions, quote: true })), {
          chunkBytes: chunkBytes ** 2
        })
        expect(result).toEqual(E.right(rows.map(([a, c]) => ({ a, b: '5" nail', c }))))
      }),
      { numRuns: 200 }
    )
  })

  test('even malformed text gives the same rows and the same bad rows', () => {
    const Loose = t.partial({ a: t.string, b: t.string })
    fc.assert(
      fc.property(
        fc.array(soup(5), { maxLength: 8 }),
        small,
        small,
        fc.boolean(),
        (pieces, minPartitions, chunkBytes, multiline) => {
          const path = file(`a,b\n${pieces.join('')}`)
          const rows = (options) =>
            RDD.collect(RDD.csvFileEither(path, Loose, { ...options, multiline, ragged: true, quote: true }))
          const whole = runOn(rows({ minPartitions: 1 }))
          expect(whole._tag).toBe('Right')
          expect(runOn(rows({ minPartitions }), { chunkBytes })).toEqual(whole)
        }
      ),
      { numRuns: 300 }
    )
  })
})
