/** Values that libraries and platforms make, as captures, records, keys and zeros on every interpreter. */
import { pipe } from 'fp-ts/lib/function.js'
import { runInNewContext } from 'node:vm'
import { describe, expect, it } from 'vitest'
import { interpreters } from '../../test/interpreters.js'
import * as RDD from '../RDD.js'
import { script } from './fixtures/travel.js'

/** As in decimal.js: classes with settings of their own share a prototype, and each instance names its class. */
const moneyWith = script(`
  const P = { plus(that) { return new this.constructor(this.n + that.n) }, text() { return this.n + this.constructor.unit } }
  return function (unit) {
    function Money(n) { this.constructor = Money; this.n = n }
    Money.prototype = P
    Money.unit = unit
    return Money
  }`)

const { Temporal } = globalThis as { Temporal?: Record<string, { from: (from: unknown) => object }> }

describe.each(interpreters)('$name', ({ name, run }) => {
  const spilling = name === 'Lazy' || name === 'Parallel' ? { memoryLimit: 1 } : {}

  it('keeps the class that an instance names in a field', async () => {
    const [Euro, Yen] = [moneyWith(' EUR'), moneyWith(' JPY')]
    const pairOf = (n: number) => [n % 2, n % 2 === 0 ? new Euro(n) : new Yen(n)] as const
    const numbers = [1, 2, 3, 4, 5, 6]
    for (const pairs of [RDD.mapToPair(pairOf)(RDD.parallelize(numbers, 3)), RDD.parallelize(numbers.map(pairOf), 3)]) {
      const sums = await run(
        pipe(
          pairs,
          RDD.reduceByKey((a, b) => a.plus(b)),
          RDD.values,
          RDD.collect
        ),
        spilling
      )
      expect(sums.map((sum) => [sum.text(), sum.constructor])).toEqual([
        ['12 EUR', Euro],
        ['9 JPY', Yen]
      ])
    }
  })

  it.each([true, false])('keeps a subclass of such a class, which its prototype names: %s', async (isNamed) => {
    const Money = script(`function Money(n) { this.constructor = Money; this.n = n }
      Money.prototype = { text() { return this.n + ' ct' } }
      return Money`)
    if (isNamed) Money.prototype.constructor = Money
    const Cents = script('return (Money) => class extends Money { whole() { return this.n / 100 } }')(Money)
    const job = pipe(
      RDD.parallelize([150], 1),
      RDD.map((n) => new Cents(n)),
      RDD.repartition(2),
      RDD.collect
    )
    const [cents] = await run(job, spilling)
    expect([cents instanceof Cents, cents.whole(), cents.text()]).toEqual([true, 1.5, '150 ct'])
  })

  it('keeps the identity of the constants of a class, and of no other instance', async () => {
    const Level = script(`class Level { constructor(rank) { this.rank = rank; this.tags = new Set([rank]) } }
      Level.LOW = new Level(0)
      Level.HIGH = new (Level.High = class extends Level {})(1)
      return Level`)
    const levelOf = (n: number) => [Level.LOW, Level.HIGH, new Level(0)][n]
    const places = [0, 1, 2]
    for (const levels of [RDD.map(levelOf)(RDD.parallelize(places, 2)), RDD.parallelize(places.map(levelOf), 2)]) {
      const job = pipe(
        levels,
        RDD.repartition(1),
        RDD.map((level) => [level, [Level.LOW, Level.HIGH].indexOf(level)]),
        RDD.collect
      )
      const found = (await run(job, spilling)).map(([level, place]) => [[Level.LOW, Level.HIGH].indexOf(level), place])
      expect(found).toEqual([0, 1, -1].map((place) => [place, place]))
    }
  })

  it('keeps what a task has changed in such a constant', async () => {
    const Tally = script('class Tally { seen = new Map(); static ALL = new Tally() }; return Tally')
    const job = RDD.map((n: number) => (Tally.ALL.seen.set('n', n), Tally.ALL))(RDD.parallelize([7], 1))
    const [tally] = await run(RDD.collect(job), name === 'Parallel' ? { onWarning: () => {} } : {})
    expect([...tally.seen]).toEqual([['n', 7]])
  })

  it('takes the values of another realm as keys, records and zeros', async () => {
    const { rows, zero } = runInNewContext(`({
      rows: [0, 1, 0].map((n) => [
        { at: new Date(n), bytes: new Uint8Array([n]), list: [n] },
        { tags: new Set([n]), sizes: new Map([[n, /a/g]]), error: new TypeError('e'), floats: new Float64Array([n]) }
      ]),
      zero: { seen: new Map(), days: [new Date(5)] }
    })`)
    const summary = pipe(
      RDD.parallelize(rows, 2),
      RDD.groupByKey(),
      RDD.map(([key, group]) => [
        key.at.getTime(),
        group.map((v) => [...v.tags, v.sizes.get(key.list[0]).flags, v.error.name, v.floats[0]].join())
      ]),
      RDD.collect
    )
    expect((await run(summary, spilling)).toSorted()).toEqual([
      [0, ['0,g,TypeError,0', '0,g,TypeError,0']],
      [1, ['1,g,TypeError,1']]
    ])
    const counted = pipe(
      RDD.parallelize(
        [
          ['a', 1],
          ['b', 2]
        ],
        1
      ),
      RDD.aggregateByKey(
        zero,
        (own, n) => (own.seen.set(n, n), own),
        (a) => a
      ),
      RDD.map(([, { seen, days }]) => seen.size + days[0].getTime()),
      RDD.collect
    )
    expect([await run(counted), zero.seen.size]).toEqual([[6, 6], 0])
  })

  // Node has Temporal from version 26 on, and CI runs that too.
  it.runIf(Temporal !== undefined)('takes Temporal values as captures, records and keys', async () => {
    const values = Object.entries({
      Instant: '2024-02-29T01:02:03.000000004Z',
      ZonedDateTime: '1900-01-01T00:00[Europe/Amsterdam]',
      PlainDate: '2024-02-29',
      PlainTime: '01:02:03.000004',
      PlainDateTime: '2024-02-29T01:02',
      PlainYearMonth: '2024-02',
      PlainMonthDay: '02-29',
      Duration: { milliseconds: 1500 }
    }).map(([type, from]) => Temporal?.[type].from(from))
    const show = (value) => `${value.constructor.name} ${value} ${value.milliseconds} ${value.epochNanoseconds}`
    const counts = pipe(
      RDD.range(0, 2 * values.length, { partitions: 3 }),
      RDD.mapToPair((n) => [values[n % values.length], 1]),
      RDD.reduceByKey((a, b) => a + b),
      RDD.collect
    )
    const shown = (await run(counts, spilling)).map(([value, count]) => `${show(value)} ${count}`)
    expect(shown.toSorted()).toEqual(values.map((value) => `${show(value)} 2`).toSorted())
  })
})
