import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { Lazy, RDD, Writable } from 'rdd-ts'
import { expect, test } from 'vitest'
import { noClasses } from '../../serialization/classes.js'
import { decodePage, encodePage } from '../../serialization/index.js'
import { useScratch } from '../fixtures/scratch.js'

const { target } = useScratch()

const MEBIBYTE = 2 ** 20

test('a page holds more text than one string can', () => {
  const items = Array.from({ length: 6 }, (_, i) => String(i).repeat(100 * MEBIBYTE))
  const back = decodePage(encodePage({ items }, noClasses), noClasses).items
  expect(back.map((text, i) => text === items[i])).toEqual(items.map(() => true))
})

test.each([
  {
    format: 'SequenceFile',
    save: (path) => RDD.saveAsSequenceFile(path, Writable.null, Writable.bytes),
    read: (path, options) => RDD.sequenceFile(path, Writable.null, Writable.bytes, options)
  },
  { format: 'object file', save: RDD.saveAsObjectFile, read: (path, options) => RDD.objectFile(path, t.any, options) }
])('a record of 300 MiB in a $format needs a higher limit', ({ save, read }) => {
  const out = target()
  Lazy.unsafeRun(pipe(RDD.of([null, new Uint8Array(300 * MEBIBYTE)]), save(out)))
  const sizes = (options) =>
    pipe(
      read(out, options),
      RDD.map(([, bytes]) => bytes.length),
      RDD.collect
    )
  expect(Lazy.run(sizes({}))()).toMatchObject({ left: { _tag: 'RecordTooLarge' } })
  expect(Lazy.unsafeRun(sizes({ maxRecordBytes: 301 * MEBIBYTE }))).toEqual([300 * MEBIBYTE])
})

test('a command that prints a line with no end is stopped', () =>
  expect(Lazy.run(pipe(RDD.of(''), RDD.pipe('cat /dev/zero'), RDD.count))()).toMatchObject({
    left: { _tag: 'Process', message: expect.stringContaining('a line of over 256 MiB') }
  }))
