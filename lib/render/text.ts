/** A trace for a terminal. */
import * as O from 'fp-ts/lib/Option.js'
import { advice } from '../trace/advice.js'
import { total } from '../trace/measures.js'
import { requireTrace } from '../trace/require.js'
import type { Job, Outbox, Partition, Sample, Shuffle, Step, Trace } from '../trace/trace.js'
import { counted, digits, printable } from '../trace/words.js'
import { padded, widest, widthOf, wrapped } from './columns.js'
import { failureOf, headingOf, movementOf, remarksOn, resultOf, sizeOf, titleOf } from './phrases.js'

const WIDTH = 100
const MOST_PARTITIONS = 64
const GAP = '  '

type Lines = ReadonlyArray<string>

interface Row {
  readonly count: number
  readonly cells: Lines
  readonly notes: Lines
}

const indented = (lines: Lines): Lines => lines.map((line) => (line === '' ? line : `  ${line}`))

/** The widths of as many columns as fit. */
const columnsFor = (rows: ReadonlyArray<Row>, room: number): ReadonlyArray<number> => {
  const sizes = rows.map(({ cells }) => cells.map(widthOf))
  const longest = sizes.reduce((most, { length }) => Math.max(most, length), 1)
  for (let columns = Math.min(longest, Math.floor(room / (1 + GAP.length))); ; columns--) {
    const widths = new Array<number>(columns).fill(0)
    for (const row of sizes) row.forEach((size, i) => (widths[i % columns] = Math.max(widths[i % columns], size)))
    if (columns === 1 || widths.reduce((all, width) => all + GAP.length + width) <= room) return widths
  }
}

/** A line or more for each partition: its index, its count, and its records in columns. */
const table = (all: ReadonlyArray<Row>): Lines => {
  const rows = all.slice(0, MOST_PARTITIONS)
  const indexWidth = `p${rows.length - 1}`.length
  const countWidth = widest(rows.map(({ count }) => digits(count)))
  const margin = (index: string, count: string): string =>
    `${index.padEnd(indexWidth)} │ ${count.padStart(countWidth)} │ `
  const room = WIDTH - 6 - margin('', '').length
  const widths = columnsFor(rows, room)
  const lines = rows.flatMap(({ count, cells, notes }, index) => {
    const texts: Array<string> = []
    for (let at = 0; at < cells.length; at += widths.length) {
      const line = cells.slice(at, at + widths.length).map((cell, column) => padded(cell, widths[column]))
      texts.push(line.join(GAP).trimEnd())
    }
    const note = notes.length === 0 ? '' : `(${notes.join(', ')})`
    const last = texts.pop()
    if (last === undefined) texts.push(note)
    else if (note === '' || widthOf(last + GAP + note) <= room) texts.push(last + GAP + note)
    else texts.push(last, note)
    return texts.map((text, i) => ((i === 0 ? margin(`p${index}`, digits(count)) : margin('', '')) + text).trimEnd())
  })
  const rest = all.slice(MOST_PARTITIONS)
  if (rest.length === 0) return lines
  return [...lines, `… and ${counted(rest.length, 'more partition')} with ${counted(total(rest), 'record')}`]
}

const cutOf = ({ count, records }: Sample): Lines =>
  count > records.length ? [`… ${digits(count - records.length)} more`] : []

const partitionRow = (partition: Partition): Row => {
  const notes = [...cutOf(partition), ...remarksOn(partition)]
  return {
    count: partition.count,
    cells: partition.records.map(({ text }) => text),
    notes: partition.count === 0 && partition.status === 'computed' ? ['empty', ...notes] : notes
  }
}

const outboxRow = (outbox: Outbox): Row => ({
  count: outbox.count,
  cells: outbox.records.map(({ text, to }) => `${text} → p${to}`),
  notes: cutOf(outbox)
})

const shuffleLines = (shuffle: Shuffle): Lines =>
  shuffle.sides.flatMap((side) => [
    (shuffle.gather === 'CoGroup' ? `from #${side.input}: ` : '') + movementOf(shuffle, side),
    ...(side.skipped ? [] : table(side.outboxes.map(outboxRow)))
  ])

const stepLines = (step: Step, job: Job): Lines => {
  const { id, inputs } = step
  const followsOn = inputs.length === 0 || (inputs.length === 1 && inputs[0] === id - 1)
  const from = followsOn ? '' : ` of ${inputs.map((input) => `#${input}`).join(' and ')}`
  const moves = O.isSome(step.shuffle) ? shuffleLines(step.shuffle.value) : []
  const failure = O.toUndefined(job.failure)
  return [
    `#${id} ${titleOf(step)}${from}: ${sizeOf(step)}`,
    ...indented([
      ...moves,
      ...(moves.length > 0 ? ['result'] : []),
      ...table(step.partitions.map(partitionRow)),
      ...(failure?.step === id ? [`✗ ${failureOf(failure)}`] : [])
    ])
  ]
}

const jobLines = (job: Job): Lines => [
  headingOf(job),
  ...indented(
    job.stages.flatMap(({ id, steps }) => [`Stage ${id}`, ...indented(steps.flatMap((step) => stepLines(step, job)))])
  )
]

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

/** The jobs, stages and steps, each partition on a line of its own, then any advice, and the result. */
export const toText = (trace: Trace): string => {
  requireTrace(trace)
  return [
    ...(trace.jobs.length === 0 ? [['No job ran.']] : trace.jobs.map(jobLines)),
    adviceLines(trace),
    O.isSome(trace.result) ? resultLines(trace.result.value) : [],
    O.isSome(trace.error) ? [`The run failed: ${printable(trace.error.value)}`] : []
  ]
    .filter((section) => section.length > 0)
    .map((section) => section.join('\n'))
    .join('\n\n')
}
