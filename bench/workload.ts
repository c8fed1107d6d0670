/** The data of every benchmark. bench/spark/ has the same formulas in Scala and Python. */
import { join } from 'node:path'
import { DATA_FOLDER } from './queries/inputs.js'

/** 30 well-spread bits from an index, at almost no cost in any language. */
export const scrambled = (i: number): number => Math.imul(i, 2654435761) >>> 2

export interface Workload {
  readonly scale: number
  readonly numbers: number
  readonly pairs: number
  readonly keys: number
  readonly orders: number
  readonly customers: number
  readonly unsorted: number
  readonly links: number
  readonly pages: number
  readonly iterations: number
  readonly starts: number
  readonly files: Readonly<Record<FileKind, string>>
}

export type FileKind = 'text' | 'csv' | 'jsonl' | 'small'

export const workload = (scale: number): Workload => {
  const file = (kind: FileKind): string => join(DATA_FOLDER, `x${scale}.${kind}`)
  return {
    scale,
    numbers: 5e6 * scale,
    pairs: 2e6 * scale,
    keys: 5e5 * scale,
    orders: 1e6 * scale,
    customers: 2e5 * scale,
    unsorted: 1e6 * scale,
    links: 5e5 * scale,
    pages: 1e5 * scale,
    iterations: 5,
    starts: 1e6 * scale,
    files: { text: file('text'), csv: file('csv'), jsonl: file('jsonl'), small: file('small') }
  }
}

export const indices = (count: number): Array<number> => Array.from({ length: count }, (_, i) => i)

export const collatzSteps = (start: number): number => {
  let steps = 0
  for (let n = start; n > 1; steps++) n = Math.floor(n / 2) * 2 === n ? n / 2 : 3 * n + 1
  return steps
}

/** What stands for a large result: how many numbers, their sum and the sum of their squares. */
export type Summary = [count: number, sum: number, squares: number]

export const nothing: Summary = [0, 0, 0]

export const including = (summary: Summary, n: number): Summary => {
  summary[0]++
  summary[1] += n
  summary[2] += n * n
  return summary
}

export const together = (a: Summary, b: Summary): Summary => [a[0] + b[0], a[1] + b[1], a[2] + b[2]]

export const summaryOf = (ns: Iterable<number>): Summary => {
  let [count, sum, squares] = nothing
  for (const n of ns) {
    count++
    sum += n
    squares += n * n
  }
  return [count, sum, squares]
}

/** What stands for a sorted run: its length, its ends, and how often it steps down. */
export type Run = readonly [count: number, first: number, last: number, descents: number]

export const runOf = <A>(as: Iterable<A>, rank: (a: A) => number = Number): Run => {
  let [count, first, last, descents] = [0, 0, 0, 0]
  for (const a of as) {
    const n = rank(a)
    if (count++ === 0) first = n
    else if (n < last) descents++
    last = n
  }
  return [count, first, last, descents]
}

export const joinedRuns = (runs: ReadonlyArray<Run>): Run =>
  runs.filter(([count]) => count > 0).reduce((a, b) => [a[0] + b[0], a[1], b[2], a[3] + b[3] + Number(b[1] < a[2])])

export const fraction = (i: number): number => scrambled(i) / 7

export interface Ticket {
  readonly id: number
  readonly price: number
}

export const ticket = (id: number): Ticket => ({ id, price: scrambled(id) })

export const byPrice = {
  equals: (a: Ticket, b: Ticket): boolean => a.price === b.price,
  compare: (a: Ticket, b: Ticket): -1 | 0 | 1 => (a.price < b.price ? -1 : a.price > b.price ? 1 : 0)
}

export const word = (i: number): string => (2 ** 30 + scrambled(i)).toString(32)

export const wordRank = (text: string): number => parseInt(text, 32)

export const orderRow = (i: number, { customers }: Workload): readonly [number, number] => [
  scrambled(i) % customers,
  i % 100
]

export const customerRow = (id: number): readonly [number, number] => [id, id % 7]

export const cellOf = (i: number, { keys }: Workload): readonly [number, number] => {
  const cell = scrambled(i) % keys
  return [cell % 1000, Math.floor(cell / 1000)]
}
