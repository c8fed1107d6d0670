/** Plain loops, `Map` and `Array.prototype.sort`. */
import { createReadStream } from 'node:fs'
import { type Job, measure } from '../measure.js'
import * as W from '../workload.js'
import { eachLine } from './each-line.js'

const append = <K, V>(groups: Map<K, Array<V>>, key: K, value: V): void => {
  const group = groups.get(key)
  if (group === undefined) groups.set(key, [value])
  else group.push(value)
}

const ascending = <A>(a: A, b: A): number => (a < b ? -1 : a > b ? 1 : 0)

const sorting =
  <A>(make: (i: number) => A, compare: (a: A, b: A) => number, rank?: (a: A) => number): Job =>
  ({ unsorted }) =>
  () => {
    const all: Array<A> = []
    for (let i = 0; i < unsorted; i++) all.push(make(i))
    return W.runOf(all.sort(compare), rank)
  }

void measure({
  narrow:
    ({ numbers }) =>
    () => {
      let sum = 0
      for (let i = 0; i < numbers; i++) {
        const doubled = i * 2
        if (doubled % 3 === 0) sum += doubled + 1
      }
      return [sum]
    },
  narrowArray: (load) => {
    const numbers = W.indices(load.numbers)
    return () => {
      let sum = 0
      for (let i = 0; i < numbers.length; i++) {
        const doubled = numbers[i] * 2
        if (doubled % 3 === 0) sum += doubled + 1
      }
      return [sum]
    }
  },
  wordCount:
    ({ files }) =>
    async () => {
      const counts = new Map<string, number>()
      await eachLine(files.text, (line) => {
        for (const word of line.split(' ')) if (word !== '') counts.set(word, (counts.get(word) ?? 0) + 1)
      })
      return W.summaryOf(counts.values())
    },
  reduceByKey:
    ({ pairs, keys }) =>
    () => {
      const sums = new Map<number, number>()
      for (let i = 0; i < pairs; i++) {
        const key = W.scrambled(i) % keys
        sums.set(key, (sums.get(key) ?? 0) + (i % 10))
      }
      return W.summaryOf(sums.values())
    },
  sparseKeys:
    ({ pairs, keys }) =>
    () => {
      const sums = new Map<number, number>()
      for (let i = 0; i < pairs; i++) {
        const key = W.scrambled(W.scrambled(i) % keys)
        sums.set(key, (sums.get(key) ?? 0) + (i % 10))
      }
      return W.summaryOf(sums.values())
    },
  tupleKeys: (load) => () => {
    const sums = new Map<string, number>()
    for (let i = 0; i < load.pairs; i++) {
      const key = JSON.stringify(W.cellOf(i, load))
      sums.set(key, (sums.get(key) ?? 0) + (i % 10))
    }
    return W.summaryOf(sums.values())
  },
  join: (load) => () => {
    const rates = new Map<number, Array<number>>()
    for (let id = 0; id < load.customers; id++) append(rates, ...W.customerRow(id))
    let [count, sum, squares] = [0, 0, 0]
    for (let i = 0; i < load.orders; i++) {
      const [customer, amount] = W.orderRow(i, load)
      for (const rate of rates.get(customer) ?? []) {
        count++
        sum += amount * rate
        squares += (amount * rate) ** 2
      }
    }
    return [count, sum, squares]
  },
  joinRows: (load) => {
    const orders = W.indices(load.orders).map((i) => W.orderRow(i, load))
    const customers = W.indices(load.customers).map(W.customerRow)
    return () => {
      const rates = new Map<number, Array<number>>()
      for (const [id, rate] of customers) append(rates, id, rate)
      const rows: Array<readonly [number, readonly [number, number]]> = []
      for (const [id, amount] of orders) for (const rate of rates.get(id) ?? []) rows.push([id, [amount, rate]])
      return W.summaryOf(rows.map(([, [amount, rate]]) => amount * rate))
    }
  },
  sort: sorting(W.scrambled, ascending),
  sortFractions: sorting(W.fraction, ascending),
  sortRecords: sorting(W.ticket, W.byPrice.compare, ({ price }) => price),
  sortWords: sorting(W.word, ascending, W.wordRank),
  pageRank:
    ({ links, pages, iterations }) =>
    () => {
      const outgoing = new Map<number, Array<number>>()
      for (let i = 0; i < links; i++) append(outgoing, i % pages, W.scrambled(i) % pages)
      let ranks = new Map(Array.from(outgoing.keys(), (page) => [page, 1]))
      for (let round = 0; round < iterations; round++) {
        const received = new Map<number, number>()
        for (const [page, rank] of ranks) {
          const targets = outgoing.get(page) ?? []
          for (const target of targets) received.set(target, (received.get(target) ?? 0) + rank / targets.length)
        }
        for (const [page, sum] of received) received.set(page, 0.15 + 0.85 * sum)
        ranks = received
      }
      return W.summaryOf(ranks.values())
    },
  lines:
    ({ files }) =>
    async () => {
      let count = 0
      const reader = process
        .getBuiltinModule('node:readline')
        .createInterface({ input: createReadStream(files.text), crlfDelay: Infinity })
      await new Promise((resolve) => reader.on('line', () => count++).on('close', resolve))
      return [count]
    },
  tiny: () => () => [W.indices(100).reduce((a, b) => a + b)]
})
