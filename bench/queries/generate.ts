/** Writes the files of the queries, once. */
import { appendFileSync, mkdirSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import { cached } from '../../laws/spark/cache.js'
import { runCommand } from '../../laws/spark/command.js'
import { JavaRandom } from '../../lib/random/java-random.js'
import { indices } from '../workload.js'
import { inputs } from './inputs.js'

const TPCHGEN = 'tpchgen-cli==4.0.0'
const LINES_PER_WRITE = 10_000

const ensure = (folder: string, fill: (scratch: string) => void): void => {
  mkdirSync(dirname(folder), { recursive: true })
  cached(relative('.cache', folder), (scratch) => (fill(scratch), scratch))
}

const tpch = (folder: string, format: string, tables: string, scale: number): void =>
  ensure(folder, (scratch) => {
    const tool = cached(TPCHGEN, (target) => {
      runCommand('python3', ['-m', 'pip', 'install', '--target', target, TPCHGEN])
      return target
    })
    const factor = String((3 * scale) / 10)
    runCommand(join(tool, 'bin/tpchgen-cli'), [format, '-s', factor, '--tables', tables, '--output-dir', scratch])
  })

const lines = (path: string, count: number, line: (random: JavaRandom, index: number) => string): void =>
  ensure(dirname(path), (scratch) => {
    const random = new JavaRandom(1n)
    for (let from = 0; from < count; from += LINES_PER_WRITE) {
      const text = indices(Math.min(LINES_PER_WRITE, count - from)).map((i) => `${line(random, from + i)}\n`)
      appendFileSync(join(scratch, basename(path)), text.join(''))
    }
  })

const pick = <A>(random: JavaRandom, as: ReadonlyArray<A>): A => as[Math.floor(random.nextDouble() * as.length)]

/** As in the One Billion Row Challenge: 413 stations, whose names average eight bytes and are not all ASCII. */
const stations = indices(413).map((i) => {
  const syllables = ['ba', 'kor', 'li', 'man', 'te', 'su', 'vik', 'do']
  const stem = [i >> 6, (i >> 3) & 7, i & 7].map((digit) => syllables[digit]).join('')
  const ending = i % 17 === 0 ? 'é' : i % 29 === 0 ? ' del Norte' : i % 3 === 0 ? 'n' : ''
  return { name: stem[0].toUpperCase() + stem.slice(1) + ending, mean: ((i * 37) % 40) - 8 }
})

const measurement = (random: JavaRandom): string => {
  const { name, mean } = pick(random, stations)
  return `${name};${(mean + 40 * (random.nextDouble() - random.nextDouble())).toFixed(1)}`
}

const event =
  (users: number) =>
  (random: JavaRandom, index: number): string => {
    const id = Math.floor(random.nextDouble() * users)
    const time = Date.UTC(2024, 0, 1) + Math.floor((index * 3.6e6) / users + random.nextDouble() * 6e4)
    return JSON.stringify({
      user: { id, country: ['NG', 'BR', 'PL', 'US', 'JP'][id % 5] },
      time,
      type: pick(random, ['view', 'view', 'click', 'purchase']),
      page: {
        path: `/products/${Math.floor(random.nextDouble() * 5000)}`,
        tags: pick(random, [[], ['sale'], ['new', 'café']])
      }
    })
  }

const csv = (scale: number): void => tpch(inputs(scale).tpch, 'csv', 'lineitem,orders,customer', scale)
const measurements = (scale: number): void => lines(inputs(scale).measurements, 1e7 * scale, measurement)

/** For each query, what makes its input. */
export const generators: Readonly<Partial<Record<string, (scale: number) => void>>> = {
  q1: csv,
  q3: csv,
  rowsText: measurements,
  rowsCsv: measurements,
  sessions: (scale) => lines(inputs(scale).events, 1e6 * scale, event(5e4 * scale)),
  sortOrders: csv,
  q1Parquet: (scale) => tpch(inputs(scale).parquet, 'parquet', 'lineitem', scale)
}
