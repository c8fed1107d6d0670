import * as t from 'io-ts'
import { RDD } from 'rdd-ts'
import { expect, test } from 'vitest'
import { runOn, useScratch } from '../fixtures/scratch.js'

const { folder } = useScratch()

const address = (fields) => t.type({ at: t.type(fields) })

test.each([
  ['{"at":{"zip":1}}', { at: { zip: '1' } }, undefined, '"at.zip" is a string, and in the table it is a number'],
  ['{"tags":[]}\n{"tags":[1.5]}', { tags: ['a'] }, undefined, '"tags[]" is a string, and in the table it is a number'],
  ['{"a":[{"b":[true]}]}', { a: [{ b: [{}] }] }, undefined, '"a[].b[]" is an object, and in the table it is a boolean'],
  ['{"at":{"zip":1}}', { at: { code: 1 } }, address({ code: t.number }), 'have "at.code", which the table lacks'],
  ['{"id":1}', [1], undefined, 'a row is an array, and in the table it is an object'],
  ['{"at":{"zip":1}}\n{"at":{"zip":"x"}}', { at: { zip: '1' } }, undefined, undefined],
  ['{"at":{"zip":null},"tags":[]}', { at: { zip: 1 }, tags: ['a'] }, undefined, undefined],
  ['{"at":{"zip":1},"tags":[1]}', { at: null, tags: [] }, undefined, undefined],
  ['{"score":{"ada":1}}', { score: { bob: 2 } }, undefined, undefined],
  ['{"score":{"ada":1}}', { score: { bob: 2 } }, t.type({ score: t.record(t.string, t.number) }), undefined],
  ['{"at":{"zip":1}}', { at: { code: 1 } }, t.type({ at: t.partial({ zip: t.number, code: t.number }) }), undefined],
  ['{"n":NaN}\n{"n":12345678901234567890}', { n: 0.5 }, undefined, undefined]
])('a table of %j, and the row %j', (lines, row, codec, problem) => {
  const { left } = runOn(RDD.saveAsJsonLinesFile(folder({ a: lines }), { mode: 'append', codec })(RDD.of(row)))
  expect(left?.message).toEqual(problem && expect.stringContaining(problem))
})
