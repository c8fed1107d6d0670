/** The inside of one measured process: `node CONTENDER.js JOB SCALE SECONDS`. */
import { readFileSync } from 'node:fs'
import { type Workload, workload } from './workload.js'

/** Prepares its input, untimed, and gives the work to time. The work gives numbers that stand for its result. */
export type Job = (load: Workload) => () => ReadonlyArray<number> | Promise<ReadonlyArray<number>>

export type Jobs = Readonly<Record<string, Job>>

const MOST_WARM_RUNS = 10
/** Warming up is a negligible part of a run this long, so the first run stands for a warm one. */
const LONG_RUN_MS = 10_000

const say = (message: object): void => console.log(`bench ${JSON.stringify(message)}`)

/** On Linux, `maxRSS` starts at the size of the parent. */
const peakKilobytes = (): number =>
  process.platform === 'linux'
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1])
    : process.resourceUsage().maxRSS

/** One cold run; then `disturb`, which runs other work through the same code; then warm runs for some seconds. */
export const measure = async (jobs: Jobs, disturb?: () => Promise<unknown>): Promise<void> => {
  const [name, scale, seconds] = process.argv.slice(2)
  const work = jobs[name](workload(Number(scale)))
  const launch = performance.now()
  say({ result: await work(), kilobytes: peakKilobytes() })
  const start = performance.now()
  if (start - launch > LONG_RUN_MS) {
    say({ warm: [start - launch], afterCold: 0 })
    return
  }
  const warm: Array<number> = []
  if (Number(seconds) > 0) await disturb?.()
  const deadline = performance.now() + Number(seconds) * 1000
  while (Number(seconds) > 0 && warm.length < MOST_WARM_RUNS && (warm.length === 0 || performance.now() < deadline)) {
    const before = performance.now()
    await work()
    warm.push(performance.now() - before)
  }
  say({ warm, afterCold: performance.now() - start })
}
