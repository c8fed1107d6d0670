/** How far a job has come, as a bar in a terminal; and where its time went, as text. */
import { printable } from './support/columns.js'
import { type Known, optionsProblem } from './support/options.js'
import type { Progress } from './engine/options.js'
import type { OperatorSite, Profile, RuleProfile, ScanProfile, StageProfile } from './engine/profile.js'
import { counted } from './support/words.js'

export type { Counts } from './engine/metrics.js'
export type { OperatorSite, Profile, Progress, RuleProfile, ScanProfile, StageProfile }

/** What the bar needs of a stream such as `process.stderr`. */
export interface Terminal {
  readonly write: (text: string) => unknown
  readonly isTTY?: boolean
}

/** The options of `bar`. */
export interface BarOptions {
  /** The default is `process.stderr`. Nothing is written unless it is a terminal. */
  readonly output?: Terminal
  /** Milliseconds from the first report until the bar shows, so that a short run shows none. The default is 500. */
  readonly delay?: number
}

const known: Known<BarOptions> = { output: 'value', delay: 'value' }

const BAR_WIDTH = 20
const REDRAW_MS = 50
const CLEAR_LINE = '\x1b[K'
// A line that is too long is cut off, since a carriage return would not get back to the start of a wrapped one.
const [NO_WRAP, WRAP] = ['\x1b[?7l', '\x1b[?7h']

/** One line of text, such as `[==========>         ] 4/8 collect: textFile → map`. */
export const show = ({ job, stage, completedTasks, totalTasks }: Progress): string => {
  const filled = totalTasks === 0 ? BAR_WIDTH : Math.floor((BAR_WIDTH * completedTasks) / totalTasks)
  const bar = `${'='.repeat(filled)}>`.padEnd(BAR_WIDTH).slice(0, BAR_WIDTH)
  // The names of files and datasets must not steer the terminal.
  return `[${bar}] ${completedTasks}/${totalTasks} ${job}: ${stage}`.replace(/\p{Cc}/gu, ' ')
}

const standardError = (): Terminal | undefined => (globalThis as { process?: { stderr?: Terminal } }).process?.stderr

/** A function for the option `onProgress`. It redraws one line, and clears it when a job is done. */
export const bar = (options: BarOptions = {}): ((progress: Progress) => void) => {
  const problem = optionsProblem(options, known)
  if (problem !== undefined) throw new TypeError(`Progress.bar: ${problem} Use it as { onProgress: Progress.bar() }.`)
  const { output = standardError(), delay = 500 } = options
  let due: number | undefined
  let isShowing = false
  return (progress) => {
    if (output?.isTTY !== true) return
    const now = Date.now()
    due ??= now + delay
    if (progress.completedTasks === progress.totalTasks) {
      if (isShowing) output.write(CLEAR_LINE)
      isShowing = false
    } else if (now >= due) {
      // The cursor rests at the start, so that whatever is printed next takes the place of the bar.
      output.write(`${CLEAR_LINE}${NO_WRAP}${show(progress)}${WRAP}\r`)
      isShowing = true
      due = now + REDRAW_MS
    }
  }
}

const time = (ms: number): string => (ms < 999.5 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(1)} s`)

const size = (bytes: number): string => {
  const power = [1e3, 1e6, 1e9].filter((unit) => bytes >= unit).length
  return `${(bytes / 1000 ** power).toFixed(Math.min(power, 1))} ${['B', 'kB', 'MB', 'GB'][power]}`
}

const site = ({ operator, location }: OperatorSite): string =>
  location === undefined ? operator : `${operator} at ${location}`

const stageLines = (stage: StageProfile, index: number): ReadonlyArray<string> => [
  `Stage ${index + 1}: ${stage.operators}`,
  `  ${time(stage.milliseconds)} in ${counted(stage.tasks, 'task')}: ` +
    `median ${time(stage.medianTaskMilliseconds)}, slowest ${time(stage.slowestTaskMilliseconds)}`,
  `  in ${counted(stage.recordsIn, 'record')}, ${size(stage.bytesIn)}; ` +
    `out ${counted(stage.recordsOut, 'record')}, ${size(stage.bytesOut)}`,
  ...(stage.spills === 0 ? [] : [`  spilled ${counted(stage.spills, 'page')}, ${size(stage.bytesSpilled)}`])
]

const scanLines = ({ fields, filesRead, bytesRead, everyField, ...source }: ScanProfile): ReadonlyArray<string> => [
  `Scan: ${site(source)}`,
  `  ${size(bytesRead)} from ${counted(filesRead, 'file')}${fields.length === 0 ? '' : `; fields ${fields.join(', ')}`}`,
  ...(everyField === undefined ? [] : [`  reads every field for ${site(everyField)}: ${everyField.reason}`])
]

/** What `onProfile` was given, as lines of text. Of a scan that had to read every field, it says why and where. */
export const showProfile = ({ job, milliseconds, stages, scans, rules }: Profile): string =>
  [
    `Job: ${job}, ${time(milliseconds)}`,
    ...stages.flatMap(stageLines),
    ...scans.flatMap(scanLines),
    ...rules.map((fired) => `Rule: ${fired.rule}, on ${site(fired)}`)
  ]
    .map(printable)
    .join('\n')
