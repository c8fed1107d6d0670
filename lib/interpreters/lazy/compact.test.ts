import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { FileSystem, Lazy, RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { allFastPaths } from '../../engine/fast-paths.js'
import { isInArrays, recordsOf } from '../../engine/memory/pages.js'
import { compacting } from './compact.js'

const file = { _tag: 'Source', ownsRecords: true }
const pair = (key) => ({ members: [key, { path: [] }] })
const keyBy = {
  _tag: 'Map',
  description: { _tag: 'KeyBy' },
  isPure: true,
  rearrangement: pair({ members: [{ path: ['id'] }, { path: ['k'] }] })
}
const LARGE = 1e7

const pageOf = (keyAt, valueAt) => ({
  items: Array.from({ length: 40 }, (_, i) => keyAt(i)),
  values: Array.from({ length: 40 }, (_, i) => valueAt(i))
})

const rows = pageOf(
  (i) => [i, 'k'],
  (id) => ({ id, k: 'k', user: { tags: ['a'] } })
)

const written = ({ head = file, steps = [keyBy], page = rows, bytes = LARGE, columnarPages = true }) => {
  const program = { pipe: { head, steps }, output: { _tag: 'Shuffle' }, fastPaths: { ...allFastPaths, columnarPages } }
  const pages = []
  compacting(program, (_, kept) => pages.push(kept))(0, page, bytes)
  return pages[0]
}

test('the records of a large file are held by column, and come back equal', () => {
  const page = written({})
  expect([isInArrays(page), recordsOf(page)]).toEqual([false, recordsOf(rows)])
})

test.each([
  ['when it is small', { bytes: 1000 }],
  ['when the switch is off', { columnarPages: false }],
  ['when others may hold its records', { head: { _tag: 'Source' } }],
  ['when a function made its records', { steps: [{ _tag: 'Map', isPure: true }, keyBy] }],
  ['when a function may have kept or changed its records', { steps: [{ _tag: 'Filter' }, keyBy] }],
  ['when its keys may be shared', { steps: [{ ...keyBy, rearrangement: undefined }] }],
  [
    'when a key holds a part of its record',
    {
      page: pageOf(
        (i) => [i === 39 ? {} : i],
        (id) => ({ id })
      )
    }
  ]
])('a page stays as it is %s', (_, given) => expect(written(given)).toBe(given.page ?? rows))

describe('a cache of 60,000 rows keeps the objects that the program knows', () => {
  const shared = Array.from({ length: 1000 }, (_, id) => ({ id }))
  const known = new Set(shared)
  const text = `at\n${Array.from({ length: 60_000 }, (_, i) => i % 1000).join('\n')}\n`
  const count = (rdd) =>
    pipe(
      rdd,
      RDD.cache,
      RDD.filter((row) => known.has(row.at)),
      RDD.count,
      Lazy.runWith({ fileSystem: FileSystem.memory({ 'rows.csv': text }) })
    )()

  test('when a filter puts them there', () => {
    const resolving = RDD.filter((row) => ((row.at = shared[row.at]), true))
    expect(count(resolving(RDD.csvFile('rows.csv', t.type({ at: t.number }))))).toEqual(E.right(60_000))
  })
})
