/** A trace for a terminal. */
import * as O from 'fp-ts/lib/Option.js'
import { printable, shortened, wrapped } from '../support/columns.js'
import { counted, digits } from '../support/words.js'
import { advice } from '../trace/advice.js'
import { requireTrace, stepsOf, total } from '../trace/measures.js'
import type { Job, Outbox, Partition, Sample, Shuffle, Step, Trace } from '../trace/trace.js'
import { isOwnStep, isSampling, resultLabelOf, sampleSizeOf, workOf } from './driver.js'
import type { Round } from './html/page.js'
import { meaningOf } from './meanings.js'
import {
  callText,
  codeLines,
  errorOf,
  failureOf,
  headingOf,
  indented,
  type Lines,
  moreThan,
  movementOf,
  NO_JOB,
  ofInputs,
  placeOf,
  remarksOn,
  resultOf,
  sizeOf,
  stepName
} from './phrases.js'
import { jobRounds, stepRounds } from './rounds.js'
import { type TableRow, table, WIDTH } from './table.js'

const MOST_CALLS = 8

const partitionRow = (partition: Partition): TableRow => {
  if (partition.sampled !== undefined) {
    const { count, keys, seen } = partition.sampled
    return { count, cells: keys, notes: [...moreThan(keys, count), `of ${counted(seen, 'key')}`] }
  }
  const notes = [...moreThan(partition.records, partition.count), ...remarksOn(partition)]
  return {
    count: partition.count,
    cells: partition.records.map(({ text }) => text),
    notes: partition.count === 0 && partition.status === 'computed' ? ['empty', ...notes] : notes
  }
}

const outboxRow = (outbox: Outbox): TableRow => ({
  count: outbox.count,
  cells: outbox.records.map(({ text, to }) => `${text} → p${to}`),
  notes: moreThan(outbox.records, outbox.count)
})

/** The calls that merged several values into each record. Those of a `map` can be read off its two tables. */
const callLines = (samples: ReadonlyArray<Sample>, heading: string): Lines => {
  const rows = samples.map(({ records }): TableRow => {
    const calls = records.flatMap(({ calls }) => calls ?? [])
    const cells = calls.flatMap(({ first }) => first.map(callText)).slice(0, MOST_CALLS)
    return { count: total(calls), cells, notes: moreThan(cells, total(calls)) }
  })
  const merges = samples.some(({ records }) =>
    records.some(({ calls }) => calls?.first.some((call) => call.arguments.length > 1))
  )
  return merges ? [heading, ...table(rows)] : []
}

const shuffleLines = (shuffle: Shuffle): Lines =>
  shuffle.sides.flatMap((side) => [
    ...callLines(side.outboxes, 'calls before the shuffle'),
    (shuffle.gather === 'CoGroup' ? `from #${side.input}: ` : '') + movementOf(shuffle, side),
    ...(side.skipped ? [] : table(side.outboxes.map(outboxRow)))
  ])

/** What an operator does, and how it was called. */
const explanation = ({ operator, code }: Job | Step): Lines => {
  const [meaning, place] = [meaningOf(operator), placeOf(code)]
  const lines = codeLines(operator, code).map((line) => shortened(line, WIDTH - 8))
  return [
    ...(meaning === undefined ? [] : wrapped(meaning, WIDTH - 6)),
    ...lines.map((line) => `> ${line}`),
    ...(place === undefined || lines.length === 0 ? [] : [`> at ${place.file}:${place.line}`])
  ]
}

const stepLines = (step: Step, job: Job): Lines => {
  const { id, inputs, partitions } = step
  const moves = O.isSome(step.shuffle) ? shuffleLines(step.shuffle.value) : []
  const work = [...moves, ...callLines(partitions, moves.length > 0 ? 'calls after the shuffle' : 'calls')]
  const failure = O.toUndefined(job.failure)
  return [
    `${stepName(step)}${ofInputs(id, inputs)}: ${isSampling(step) ? sampleSizeOf(step) : sizeOf(step)}`,
    ...indented([
      ...explanation(step),
      ...work,
      ...(work.length > 0 ? ['result'] : []),
      ...table(partitions.map(partitionRow)),
      ...(failure?.step === id ? [`✗ ${failureOf(failure)}`] : [])
    ])
  ]
}

const driverLines = (job: Job): Lines => {
  const { driver } = job
  if (driver === undefined) return []
  const result = driver.result === undefined ? [] : [[resultLabelOf(job), driver.result]]
  const work = [...workOf(driver), ...result].map(([label, text]) => `${label} ${shortened(text, WIDTH - 12)}`)
  return ['Driver', ...indented([...(isOwnStep(job, stepsOf(job).at(-1)) ? [] : explanation(job)), ...work])]
}

type Rounds = ReadonlyArray<Round | undefined>

/** Of a loop, the first and the last round are printed, and any step or job that needs attention. */
const isFolded = (round: Round | undefined): round is Round =>
  round !== undefined && round.count > 3 && round.index > 1 && round.index < round.count

const roundsNote = ({ count }: Round, noun: string): string =>
  `… rounds 2 to ${digits(count - 1)} of ${digits(count)} repeat these ${noun} (Trace.toFullText prints them)`

/** Whether an item is the first of those that are folded. */
const startsFold = (rounds: Rounds, index: number): boolean =>
  rounds[index]?.index === 2 && rounds[index - 1]?.index === 1

const jobLines = (job: Job, folds: boolean): Lines => {
  const rounds = folds ? stepRounds(job) : []
  const failed = O.toUndefined(job.failure)?.step
  const [firstId] = stepsOf(job).map(({ id }) => id)
  const stages = job.stages.flatMap(({ id, steps }) => {
    const lines = steps.flatMap((step) => {
      const round = rounds.at(step.id - firstId)
      if (!isFolded(round) || step.id === failed) return stepLines(step, job)
      return startsFold(rounds, step.id - firstId) ? [roundsNote(round, 'steps')] : []
    })
    return lines.length === 0 ? [] : [`Stage ${id}`, ...indented(lines)]
  })
  return [headingOf(job), ...indented([...stages, ...driverLines(job)])]
}

const jobSections = ({ jobs }: Trace, folds: boolean): ReadonlyArray<Lines> => {
  const rounds = folds ? jobRounds(jobs) : []
  return jobs.map((job, index) => {
    const round = rounds.at(index)
    if (isFolded(round) && O.isNone(job.failure)) return startsFold(rounds, index) ? [roundsNote(round, 'jobs')] : []
    const [heading, ...rest] = jobLines(job, folds)
    return [
      round === undefined ? heading : `${heading}, round ${digits(round.index)} of ${digits(round.count)}`,
      ...rest
    ]
  })
}

const adviceLines = (trace: Trace): Lines => {
  const lines = advice(trace).flatMap(({ message }) =>
    wrapped(printable(message), WIDTH - 4).map((line, i) => `${i === 0 ? '-' : ' '} ${line}`)
  )
  return lines.length === 0 ? [] : ['Advice', ...indented(lines)]
}

const resultLines = (text: string): Lines => {
  const [first, ...rest] = wrapped(resultOf(text), WIDTH - 2)
  return [first, ...indented(rest)]
}

const textOf = (trace: Trace, folds: boolean): string => {
  requireTrace(trace)
  return [
    ...(trace.jobs.length === 0 ? [[NO_JOB]] : jobSections(trace, folds)),
    adviceLines(trace),
    O.isSome(trace.result) ? resultLines(trace.result.value) : [],
    O.isSome(trace.error) ? [errorOf(trace.error.value)] : []
  ]
    .filter((section) => section.length > 0)
    .map((section) => section.join('\n'))
    .join('\n\n')
}

/**
 * The jobs, stages and steps, each partition on a line of its own, then any advice, and the result. Of a loop it
 * prints the first and the last round.
 */
export const toText = (trace: Trace): string => textOf(trace, true)

/** As `toText`, with every round of every loop. */
export const toFullText = (trace: Trace): string => textOf(trace, false)
