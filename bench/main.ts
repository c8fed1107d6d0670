/** `npm run bench -- [JOB…] [--suite NAME]… [--scale N]… [--only CONTENDER]… [--rounds N] [--spark]`. It prints Markdown tables. */
import { rmSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { parseArgs } from 'node:util'
import { type Contender, contenders } from './contenders.js'
import { ensureFile } from './files.js'
import { importTime } from './import-time.js'
import { generators } from './queries/generate.js'
import { inputs } from './queries/inputs.js'
import { savedOrders } from './queries/saved.js'
import { type Defeat, median, type Sample, sample } from './sample.js'
import { type Case, DEFAULT_SUITES, inputOf, peers, sparks, suites } from './suites.js'
import { type Figures, type Metric, type Target, targets } from './targets.js'

const { values: flags, positionals: jobs } = parseArgs({
  allowPositionals: true,
  options: {
    suite: { type: 'string', multiple: true, default: DEFAULT_SUITES },
    scale: { type: 'string', multiple: true },
    only: { type: 'string', multiple: true },
    rounds: { type: 'string', default: '5' },
    spark: { type: 'boolean', default: false }
  }
})

/** A contender that has used up this much on a case sits out the other rounds. Short runs, the noisiest, get the most. */
const ALLOWANCE_MS = 10_000
/** At ten times the size, some peers would take many minutes. */
const PATIENCE_WITH_PEERS_MS = 60_000

const isWanted = (name: Contender): boolean => flags.only?.includes(name) ?? (flags.spark || !sparks.includes(name))

const chosen = flags.suite
  .flatMap((name) => suites[name])
  .filter(
    ({ job, scale }) => (jobs.length === 0 || jobs.includes(job)) && (flags.scale?.includes(String(scale)) ?? true)
  )
  .map((each) => ({ ...each, contenders: each.contenders.filter(isWanted) }))

/** Sums of fractions depend a little on their order. */
const agree = (a: ReadonlyArray<number>, b: ReadonlyArray<number>): boolean =>
  a.length === b.length &&
  a.every(
    (n, i) => n === b[i] || ((!Number.isSafeInteger(n) || !Number.isSafeInteger(b[i])) && Math.abs(n / b[i] - 1) < 1e-8)
  )

/** Takes the contenders in turn, each in a process of its own, round after round. */
const measured = async ({
  job,
  scale,
  contenders: names,
  warm = names
}: Case): Promise<ReadonlyMap<Contender, ReadonlyArray<Sample> | Defeat>> => {
  const input = inputOf[job]
  if (input !== undefined) ensureFile(input, scale)
  generators[job]?.(scale)
  const samples = new Map(names.map((name) => [name, [] as Array<Sample>]))
  const defeats = new Map<Contender, Defeat>()
  const spent = new Map<Contender, number>()
  let expected: ReadonlyArray<number> | undefined
  for (let round = 0; round < Number(flags.rounds); round++) {
    for (const [name, taken] of samples) {
      const before = spent.get(name) ?? 0
      if (before > ALLOWANCE_MS || defeats.has(name)) continue
      const start = performance.now()
      const command = contenders[name](job, scale, warm.includes(name))
      rmSync(inputs(scale).output, { recursive: true, force: true })
      const next = await sample(command, peers.includes(name) ? PATIENCE_WITH_PEERS_MS : undefined)
      spent.set(name, before + performance.now() - start)
      if (typeof next === 'string') {
        defeats.set(name, next)
        continue
      }
      if (round === 0) {
        const result = job === 'sortOrders' ? savedOrders(inputs(scale).output) : next.result
        expected ??= result
        if (!agree(expected, result))
          throw new Error(`${job}: ${name} gave ${result.join()}, and ${names[0]} gave ${expected.join()}`)
      }
      taken.push(next)
    }
  }
  return new Map<Contender, ReadonlyArray<Sample> | Defeat>([...samples, ...defeats])
}

const rounded = (n: number): string => (n >= 100 ? n.toFixed(0) : n.toPrecision(n >= 1 ? 3 : 2))

const withSpread = (samples: ReadonlyArray<Sample>, metric: Metric): string => {
  const ns = samples.map((taken) => taken[metric])
  if (Number.isNaN(median(ns))) return ''
  const spread = (Math.max(...ns) - Math.min(...ns)) / 2 / median(ns)
  return rounded(median(ns)) + (ns.length > 1 ? ` ±${(100 * spread).toFixed(0)}%` : '')
}

const row = (...cells: ReadonlyArray<string>): void => console.log(`| ${cells.join(' | ')} |`)

const header = (...cells: ReadonlyArray<string>): void => {
  console.log()
  row(...cells)
  row(...cells.map(() => '---'))
}

const verdict = ({ figure, bound }: Target): string =>
  (bound[0] === 'at most' ? figure <= bound[1] : figure >= bound[1]) ? 'met' : '**missed**'

const main = async (): Promise<void> => {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${(totalmem() / 2 ** 30).toFixed(0)} GB`)
  const all = new Map<string, ReadonlyArray<Sample>>()
  header('Job', 'Contender', 'Warm, ms', 'Whole process, ms', 'Peak, MB', 'Processes')
  for (const each of chosen) {
    for (const [name, samples] of await measured(each)) {
      if (typeof samples === 'string') {
        row(`${each.job} ×${each.scale}`, name, samples, '', '', '')
        continue
      }
      all.set([each.job, each.scale, name].join(), samples)
      row(
        `${each.job} ×${each.scale}`,
        name,
        ...(['warm', 'whole', 'memory'] as const).map((metric) => withSpread(samples, metric)),
        String(samples.length)
      )
    }
  }
  const figures: Figures = (job, scale, name, metric = 'warm') =>
    median((all.get([job, scale, name].join()) ?? []).map((taken) => taken[metric]))
  header('Measure', 'Figure', 'Target', '')
  for (const target of targets(figures, chosen.some(({ job }) => job === 'tiny') ? importTime() : NaN)) {
    row(target.what, rounded(target.figure), target.bound.join(' '), verdict(target))
  }
}

void main()
