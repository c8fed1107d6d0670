import { pipe } from 'fp-ts/lib/function.js'
import { Lazy, RDD } from 'rdd-ts'
import { expect, test } from 'vitest'

test('a key with more rows than an array can hold is joined one row at a time', () => {
  const side = RDD.keyBy(() => 'hot')(RDD.range(0, 70_000, { partitions: 1 }))
  expect(Lazy.unsafeRun(pipe(side, RDD.join(side), RDD.values, RDD.take(2)))).toEqual([
    [0, 0],
    [0, 1]
  ])
})
