import { pipe } from 'fp-ts/lib/function.js'
import { Action, Plan, RDD } from 'rdd-ts'
import { expect, test, vi } from 'vitest'
import { add, letterCount, orders } from '../trace/fixtures/jobs.js'

test('an RDD: its steps, stages and shuffles', () => {
  expect(Plan.explain(pipe(orders, RDD.join(letterCount)))).toBe(`Stage 1
  #1 parallelize        2 partitions
  #2 flatMap            2 partitions
  #3 mapToPair          2 partitions
Stage 2
  #4 parallelize        2 partitions
Stage 3
  #5 reduceByKey of #3  2 partitions; shuffle of #3: combines in each partition first
  #6 join of #4 and #5  2 partitions; shuffle of #4: moves every record; no shuffle of #5: already partitioned`)
})

test('it calls no function, reads no file, and leaves out counts that it cannot know', () => {
  const f = vi.fn()
  const job = pipe(
    RDD.textFile('no-such-file.txt'),
    RDD.map(f),
    RDD.sortBy(f, { compare: f, equals: f }),
    RDD.zipWithIndex,
    RDD.reduceByKey(f, { partitions: 4 }),
    RDD.foreach(f)
  )
  expect(Plan.explain(job)).toBe(`foreach
  Stage 1
    #1 textFile no-such-file.txt
    #2 map
  Stage 2
    #3 sortBy                     shuffle of #2: moves every record, then sorts
    #4 zipWithIndex
  Stage 3
    #5 reduceByKey                4 partitions; shuffle of #4: combines in each partition first`)
  expect(f).not.toHaveBeenCalled()
})

test('it tells a shuffle that is surely skipped from one that depends on the files', () => {
  const counts = (path) =>
    pipe(
      RDD.textFile(path),
      RDD.mapToPair((line) => [line, 1]),
      RDD.reduceByKey(add)
    )
  expect(Plan.explain(pipe(counts('a'), RDD.mapValues(String), RDD.groupByKey()))).toContain(
    'no shuffle of #4: already partitioned'
  )
  expect(Plan.explain(pipe(counts('a'), RDD.join(counts('b'))))).toContain(
    'unless the partition counts turn out to match'
  )
})

test('it sees all of an applicative program, and nothing past a bind', () => {
  const hidden = vi.fn()
  const program = pipe(
    Action.sequenceArray([RDD.count(orders), RDD.collect(RDD.keys(orders)), RDD.first(orders)]),
    Action.flatMap(hidden)
  )
  expect(Plan.explain(program)).toBe(`count
  Stage 1
    #1 parallelize  2 partitions

collect
  Stage 2
    #2 keys  2 partitions

first
  on #1, above

Then a bind: what follows cannot be known without running.`)
  expect(hidden).not.toHaveBeenCalled()
})

test('it points at a bad argument', () => {
  expect(Plan.explain(RDD.groupByKey({ partitions: 0 })(orders))).toMatch(/#2 groupByKey +will fail with .*but is 0/)
  expect(() => Plan.explain(RDD.collect)).toThrow('expected an RDD or an Action, but got a function')
})

test('20,000 operators and 20,000 binds print', () => {
  const times = Array.from({ length: 20_000 })
  const long = RDD.count(times.reduce((rdd) => RDD.map(String)(rdd), orders))
  const lines = Plan.explain(times.reduce((action) => Action.flatMap(Action.of)(action), long)).split('\n')
  expect(lines.at(-3)).toMatch(/#20001 map +2 partitions/)
})
