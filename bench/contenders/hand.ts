/** Plain loops, `Map` and `Array.prototype.sort`. */
import { createReadStream } from 'node:fs'
import { measure } from '../measure.js'
import { cellOf, customerRow, indices, orderRow, runOf, scrambled, summaryOf } from '../workload.js'
import { eachLine } from './each-line.js'

const append = <K, V>(groups: Map<K, Array<V>>, key: K, value: V): void => {
  const group = groups.get(key)
  if (group === undefined) groups.set(key, [value])
  else group.push(value)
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
    const numbers = indices(load.numbers)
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
      return summaryOf(counts.values())
    },
  reduceByKey:
    ({ pairs, keys }) =>
    () => {
      const sums = new Map<number, number>()
      for (let i = 0; i < pairs; i++) {
        const key = scrambled(i) % keys
        sums.set(key, (sums.get(key) ?? 0) + (i % 10))
      }
      return summaryOf(sums.values())
    },
  sparseKeys:
    ({ pairs, keys }) =>
    () => {
      const sums = new Map<number, number>()
      for (let i = 0; i < pairs; i++) {
        const key = scrambled(scrambled(i) % keys)
        sums.set(key, (sums.get(key) ?? 0) + (i % 10))
      }
      return summaryOf(sums.values())
    },
  tupleKeys: (load) => () => {
    const sums = new Map<string, number>()
    for (let i = 0; i < load.pairs; i++) {
      const key = JSON.stringify(cellOf(i, load))
      sums.set(key, (sums.get(key) ?? 0) + (i % 10))
    }
    return summaryOf(sums.values())
  },
  join: (load) => () => {
    const rates = new Map<number, Array<number>>()
    for (let id = 0; id < load.customers; id++) append(rates, ...customerRow(id))
    let [count, sum, squares] = [0, 0, 0]
    for (let i = 0; i < load.orders; i++) {
      const [customer, amount] = orderRow(i, load)
      for (const rate of rates.get(customer) ?? []) {
        count++
        sum += amount * rate
        squares += (amount * rate) ** 2
      }
    }
    return [count, sum, squares]
  },
  joinRows: (load) => {
    const orders = indices(load.orders).map((i) => orderRow(i, load))
    const customers = indices(load.customers).map(customerRow)
    return () => {
      const rates = new Map<number, Array<number>>()
      for (const [id, rate] of customers) append(rates, id, rate)
      const rows: Array<readonly [number, readonly [number, number]]> = []
      for (const [id, amount] of orders) for (const rate of rates.get(id) ?? []) rows.push([id, [amount, rate]])
      return summaryOf(rows.map(([, [amount, rate]]) => amount * rate))
    }
  },
  sort:
    ({ unsorted }) =>
    () => {
      const numbers: Array<number> = []
      for (let i = 0; i < unsorted; i++) numbers.push(scrambled(i))
      return runOf(numbers.sort((a, b) => (a < b ? -1 : a > b ? 1 : 0)))
    },
  pageRank:
    ({ links, pages, iterations }) =>
    () => {
      const outgoing = new Map<number, Array<number>>()
      for (let i = 0; i < links; i++) append(outgoing, i % pages, scrambled(i) % pages)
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
      return summaryOf(ranks.values())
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
  tiny: () => () => [indices(100).reduce((a, b) => a + b)]
})
