import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import * as S from 'fp-ts/lib/string.js'
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Action, Aggregator, Partitioner, RDD } from 'rdd-ts'
import * as Parallel from 'rdd-ts/Parallel'
import { describe, expect, test } from 'vitest'
import { interpreters } from '../../test/interpreters.js'
import { useScratch } from '../formats/fixtures/scratch.js'

const { folder, target } = useScratch()

/** The letters a to f in three partitions, and the partitions that have been computed, on any thread. */
const logged = () => {
  const log = join(folder({ log: '' }), 'log')
  const letters = RDD.generate(
    3,
    (index) => (appendFileSync(log, String(index)), 'abcdef'.slice(2 * index, 2 * index + 2))
  )
  return { letters, computed: () => [...readFileSync(log, 'utf8')].sort().join('') }
}

const text = Aggregator.fromMonoid(S.Monoid)

describe.each(interpreters)('on $name', ({ name, run, failure }) => {
  test.each([
    ['a save', () => RDD.saveAsTextFile(target())],
    ['a shuffle', () => (rdd) => pipe(rdd, RDD.distinct(), RDD.count)],
    ['a sort', () => (rdd) => pipe(rdd, RDD.sortBy(String, S.Ord), RDD.count)]
  ])('after %s, the result costs no pass, however often it is asked for', async (_, job) => {
    const [plain, watched] = [logged(), logged()]
    const { rdd, result } = RDD.observe(text)(watched.letters)
    await run(job()(plain.letters))
    expect((await run(Action.sequenceArray([job()(rdd), result, result]))).slice(1)).toEqual(['abcdef', 'abcdef'])
    expect(watched.computed()).toBe(plain.computed())
  })

  test('an element counts once, though two jobs and a union read it', async () => {
    const { rdd, result } = RDD.observe(Aggregator.count)(RDD.range(0, 10))
    expect(await run(Action.sequenceArray([RDD.count(RDD.union(rdd)(rdd)), RDD.sum(rdd), result]))).toEqual([
      20, 45, 10
    ])
  })

  test('after an early stop, only the unfinished partitions are computed again', async () => {
    const { letters, computed } = logged()
    const { rdd, result } = RDD.observe(text)(letters)
    const job = pipe(
      rdd,
      RDD.mapPartitionsWithIndex((index, as) => (index === 1 ? [as[Symbol.iterator]().next().value] : as))
    )
    expect(await run(Action.sequenceArray([RDD.count(job), result]))).toEqual([5, 'abcdef'])
    expect(computed()).toBe(name === 'Strict' ? '012' : '0112')
  })

  test('with no job before it, the result is a job of its own', async () => {
    expect(await run(RDD.observe(text)(logged().letters).result)).toBe('abcdef')
    expect(await run(RDD.observe(Aggregator.mean)(RDD.empty).result)).toEqual(O.none)
  })

  test('an aggregator that throws fails the result, and not the job that it watches', async () => {
    const { rdd, result } = RDD.observe(Aggregator.contramap(JSON.parse)(Aggregator.sum))(
      RDD.parallelize(['1', '{'], 2)
    )
    expect(await run(RDD.count(rdd))).toBe(2)
    expect(await failure(Action.sequenceArray([RDD.count(rdd), result]))).toMatchObject({
      operator: 'observe',
      partition: 1
    })
  })

  test('a monoid that changes its left side gives the same result twice', async () => {
    const appending = { concat: (a, b) => (a.push(...b), a) }
    const aggregator = Aggregator.contramap((n) => [n])(Aggregator.fromSemigroup(appending))
    const { rdd, result } = RDD.observe(aggregator)(RDD.range(0, 3, { partitions: 3 }))
    expect(await run(Action.sequenceArray([RDD.count(rdd), result, result]))).toEqual([
      3,
      O.some([0, 1, 2]),
      O.some([0, 1, 2])
    ])
  })

  test('the partitioner stays', async () => {
    const pairs = RDD.partitionBy(Partitioner.hash(3))(RDD.of(['a', 1]))
    expect(await run(RDD.getPartitioner(RDD.observe(Aggregator.count)(pairs).rdd))).toEqual(O.some(Partitioner.hash(3)))
  })
})

test('a worker that dies in mid-partition changes nothing, and only its partition is computed twice', async () => {
  const { letters, computed } = logged()
  const died = join(folder(), 'died')
  const { rdd, result } = RDD.observe(text)(letters)
  const dying = RDD.map((letter) => {
    if (letter !== 'd' || existsSync(died)) return letter
    writeFileSync(died, '')
    process.exit(1)
  })
  const program = Action.sequenceArray([pipe(rdd, dying, RDD.distinct(), RDD.count), result])
  expect(await Parallel.runWith({ workers: 2 })(program)()).toEqual({ _tag: 'Right', right: [6, 'abcdef'] })
  expect(computed()).toBe('0112')
})
