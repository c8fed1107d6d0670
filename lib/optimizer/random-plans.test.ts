import * as fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as O from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { Action, Aggregator, Lazy, Partitioner, RDD, Strict } from 'rdd-ts'
import { expect, test } from 'vitest'
import { search } from '../../laws/fixtures/verdicts.js'
import { runOnWarmThreads } from '../interpreters/parallel/fixtures/warm.js'
import { optimized, runWithRules } from './fixtures/run.js'
import { expressions, rowAt, SURROUNDINGS } from './fixtures/sources.js'
import { allRules } from './rules/index.js'
import { useScratch } from '../formats/fixtures/scratch.js'

const Row = t.type({
  id: t.number,
  k: t.number,
  x: t.union([t.number, t.null]),
  s: t.string,
  at: t.type({ p: t.number, q: t.number }),
  tags: t.array(t.string)
})

const rows = (from, count) => Array.from({ length: count }, (_, i) => rowAt(from + i))
const lines = (all, padding = '') => all.map((row) => `${JSON.stringify(row)}${padding}\n`).join('')

// The padding makes one file large enough for the keys of another to filter it.
const folder = useScratch().folder({
  'few.jsonl': lines(rows(40, 5)),
  'many.jsonl': lines(rows(0, 20), ' '.repeat(2000))
})
const options = { defaultParallelism: 3 }
Strict.unsafeRun(
  RDD.saveAsParquetFile(`${folder}/table`, { codec: Row, partitionBy: ['k'] })(RDD.parallelize(rows(20, 16), 2)),
  options
)

const text = (parts, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: parts }, ...values))
const some = (...texts) => fc.constantFrom(...texts)
const [r, a, b] = ['r', 'a', 'b'].map(expressions)
const key = some('(r) => r.k', '(r) => r.id % 7', '(r) => r.s', '(r) => [r.at.p, r.s]')
const merged = '({ id: a.id + b.id, k: b.k, x: a.x, s: b.s, at: { p: a.at.p, q: b.at.q }, tags: a.tags })'
const onBoth = fc.oneof(
  a.test,
  b.test,
  text`${a.test} && ${b.test}`,
  text`(${a.test} && ${b.test}) || (${a.test} && ${b.test})`,
  some('key !== 2', 'a.id < b.id')
)

/** The text of a plan of rows. */
const { plan } = fc.letrec((tie) => {
  const other = text`pipe(${tie('plan')}, RDD.keyBy(by))`
  const step = fc.oneof(
    { weight: 4, arbitrary: text`RDD.filter((r) => ${r.test})` },
    {
      weight: 2,
      arbitrary: text`RDD.map((r) => ({ id: r.id, k: ${fc.oneof(some('r.k'), r.number)}, x: r.x, s: ${r.string}, at: r.at, tags: r.tags }))`
    },
    {
      weight: 3,
      arbitrary: text`(as, by = ${key}) => pipe(as, RDD.keyBy(by), RDD.join(${other}), RDD.filter(([key, [a, b]]) => ${onBoth}), RDD.map(([, [a, b]]) => ${some(merged, 'a', 'b')}))`
    },
    text`(as, by = ${key}) => pipe(as, RDD.keyBy(by), RDD.leftOuterJoin(${other}), RDD.filter(([, [a, o]]) => ${a.test} && ${some('true', 'O.isSome(o)')}), RDD.map(([, [a, o]]) => O.isSome(o) ? o.value : a))`,
    text`(as, by = ${key}) => pipe(as, RDD.keyBy(by), RDD.rightOuterJoin(${other}), RDD.filter(([key, [, b]]) => key !== 1 && ${b.test}), RDD.map(([, [, b]]) => b))`,
    text`RDD.groupBy(${key}), RDD.filter(([key]) => key !== 3), RDD.flatMap(([, all]) => ${fc.oneof(text`all.filter((r) => ${r.test})`, some('all.slice(1)', '[all[0]]'))})`,
    text`RDD.keyBy(${key}), RDD.reduceByKey((a, b) => ${some(merged)}), RDD.filter(([key]) => key !== 'a'), RDD.values`,
    text`RDD.sortBy((r) => ${r.number}, N.Ord)`,
    text`RDD.union(${tie('plan')})`,
    text`(as) => pipe(as, RDD.filter((r) => ${r.test}), RDD.union(as))`,
    some(
      'RDD.cache',
      'RDD.repartition(2)',
      'RDD.coalesce(2)',
      'RDD.sample(false, 0.7, 1)',
      'RDD.map((r) => ({ ...r, k: r.id % 3 }))'
    ),
    some(
      'RDD.zipWithIndex, RDD.map(([r, i]) => ({ id: i, k: r.k, x: r.x, s: r.s, at: r.at, tags: r.tags }))',
      'RDD.keyBy((r) => r.k), RDD.partitionBy(Partitioner.hash(2)), RDD.values'
    ),
    some('RDD.map((r) => (log.push(r.id), r))', 'RDD.filter((r) => log.push(r.s) > 0)')
  )
  const source = some(
    "RDD.jsonLinesFile(folder + '/few.jsonl', Row)",
    "RDD.jsonLinesFile(folder + '/many.jsonl', Row)",
    "RDD.parquetFile(folder + '/table', Row)",
    'RDD.parallelize(rows(3, 6), 2)'
  )
  return {
    plan: fc.oneof({ maxDepth: 2, depthIdentifier: 'plan', withCrossShrink: true }, source, {
      weight: 4,
      arbitrary: text`pipe(${source}, ${fc.array(step, { minLength: 1, maxLength: 3 }).map((steps) => steps.join(', '))})`
    })
  }
})

const action = fc.oneof(
  some('RDD.count', 'RDD.take(3)', 'RDD.getPartitioner', '(as) => RDD.collect(RDD.glom(as))'),
  text`(as) => pipe(as, RDD.map((r) => [${r.number}, ${r.string}]), RDD.glom, RDD.collect)`,
  text`(as) => pipe(as, RDD.sortBy((r) => r.k, N.Ord), RDD.map((r) => ${r.number}), RDD.take(4))`,
  text`RDD.aggregateWith(Aggregator.contramap((r) => ${r.number})(Aggregator.sum))`,
  text`(as) => pipe(as, RDD.filter((r) => ${r.test}), RDD.count)`
)

/** One action, or two on the same dataset. */
const program = fc
  .tuple(plan, fc.array(action, { minLength: 1, maxLength: 2 }))
  .map(([as, [first, second]]) =>
    second === undefined
      ? `(${first})(${as})`
      : `pipe(${as}, (as) => Action.sequenceArray([(${first})(as), (${second})(as)]))`
  )

const names = { Action, Aggregator, folder, N, O, Partitioner, pipe, RDD, Row, rows }

const built = (source, log = []) =>
  new Function(...Object.keys(names), 'log', `${SURROUNDINGS}; return ${source}`)(...Object.values(names), log)

test("under any subset of the rules, a random plan gives Strict's result, with the effects that it has as written", () => {
  const rules = fc.oneof(fc.constant(allRules), fc.subarray(allRules, { minLength: allRules.length - 4 }))
  fc.assert(
    fc.property(program, rules, (source, chosen) => {
      const [plainLog, log] = [[], []]
      const expected = Strict.runWith(options)(built(source))()
      expect(runWithRules(built(source, log), chosen, options)).toEqual(expected)
      if (!source.includes('log.push')) return
      Lazy.runWith({ ...options, optimize: false })(built(source, plainLog))()
      expect(log).toEqual(plainLog)
    }),
    search(250)
  )
})

test('those plans meet every rule', () => {
  const fired = fc
    .sample(program, { seed: 1, numRuns: 80 })
    .flatMap((source) => optimized(built(source), options).rules)
  expect(new Set(fired)).toEqual(new Set(allRules))
})

test('what the rules make travels to workers', async () => {
  const property = fc.asyncProperty(program, async (source) => {
    expect(await runOnWarmThreads(options)(built(source))()).toEqual(Strict.runWith(options)(built(source))())
  })
  await fc.assert(property, search(25))
})
