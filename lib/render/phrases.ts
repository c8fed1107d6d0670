/** The words that text, Mermaid and HTML share. */
import * as O from 'fp-ts/lib/Option.js'
import { printable, shortened } from '../support/columns.js'
import { counted, digits } from '../support/words.js'
import { total, traffic } from '../trace/measures.js'
import type { Code, Failure, FunctionCall, Job, Partition, Partitioning, Shuffle, Side, Step } from '../trace/trace.js'

export type Lines = ReadonlyArray<string>

const LONGEST_DETAIL = 80
const MOST_BOUNDS = 8

export const NO_JOB = 'No job ran.'

export const indented = (lines: Lines): Lines => lines.map((line) => (line === '' ? line : `  ${line}`))

/** Says how many of `count` things are left out, if any are. */
export const moreThan = (shown: ReadonlyArray<unknown>, count: number): Lines =>
  count > shown.length ? [`… ${digits(count - shown.length)} more`] : []

export const numbered = (id: number, operator: string, detail: string | undefined): string =>
  `#${id} ${printable(detail === undefined ? operator : `${operator} ${shortened(detail, LONGEST_DETAIL)}`)}`

export const stepName = ({ id, operator, detail }: Step): string => numbered(id, operator, O.toUndefined(detail))

/** Names the inputs of a step, unless it only follows on from the step before it. */
export const ofInputs = (id: number, inputs: ReadonlyArray<number>): string =>
  inputs.length === 0 || (inputs.length === 1 && inputs[0] === id - 1)
    ? ''
    : ` of ${inputs.map((input) => `#${input}`).join(' and ')}`

export const callText = ({ name, arguments: args, result }: FunctionCall): string =>
  `${name}(${args.join(', ')}) ${O.isSome(result) ? `= ${result.value}` : 'threw'}`

/** The call of an operator, and then the source of each function that it names. */
export const codeLines = (operator: string, code: Code | undefined): Lines =>
  code === undefined || code.arguments.length === 0
    ? []
    : [
        `${printable(operator)}(${code.arguments.join(', ')})`,
        ...code.functions.flatMap(({ name, source }) => `${name} = ${source}`.split('\n'))
      ]

/** Where the call is. Of the file it keeps only the name, since traces get shared. */
export const placeOf = (code: Code | undefined): { readonly file: string; readonly line: number } | undefined =>
  code?.location && { file: printable(code.location.file.replace(/^.*[/\\]/s, '')), line: code.location.line }

export const sizeOf = ({ partitions }: Step): string =>
  `${counted(total(partitions), 'record')} in ${counted(partitions.length, 'partition')}`

export const cutAfter = (bounds: Lines, most: number): string =>
  `cut after ${bounds.slice(0, most).join(', ')}${bounds.length > most ? ', …' : ''}`

export const ruleOf = (partitioner: Partitioning): string => {
  if (partitioner._tag !== 'Range')
    return partitioner._tag === 'Hash' ? `hash(key) mod ${partitioner.partitions}` : 'a custom partitioner'
  const { bounds, ascending } = partitioner
  return `${ascending ? '' : 'descending '}key range${bounds.length === 0 ? '' : ` (${cutAfter(bounds, MOST_BOUNDS)})`}`
}

const statuses = {
  computed: [],
  cached: ['cache hit'],
  reused: ['from an earlier shuffle'],
  stopped: ['stopped early'],
  failed: ['failed'],
  unread: ['not computed']
}

/** What is unusual about a partition. */
export const remarksOn = ({ status, computations, cacheHits }: Partition): Lines => [
  ...statuses[status],
  ...(computations > 1 ? [`computed ${digits(computations)} times`] : []),
  ...(cacheHits > 0 && status !== 'cached' ? [`then ${counted(cacheHits, 'cache hit')}`] : [])
]

export const combines = ({ gather }: Shuffle, { skipped }: Side): boolean => gather === 'Combine' && !skipped

/** What one side of a shuffle did, in a line. */
export const movementOf = (shuffle: Shuffle, side: Side): string => {
  if (side.skipped) return `shuffle skipped: already placed by ${ruleOf(shuffle.partitioner)}`
  const { read, sent, crossed } = traffic({ sides: [side] })
  const what = combines(shuffle, side)
    ? `combined ${counted(read, 'record')} into ${digits(sent)}, then sent`
    : `sent ${counted(sent, 'record')}`
  return `${what} by ${ruleOf(shuffle.partitioner)}; ${digits(crossed)} changed partition`
}

export const failureOf = ({ message, record }: Failure): string =>
  printable(O.isSome(record) ? `${message} (on the record ${record.value})` : message)

/** An error ends with its location, on a line of its own. */
export const errorOf = (message: string): string => `The run failed: ${printable(message.replace(/\n +(?=at )/, ', '))}`

export const resultOf = (text: string): string => `Result: ${printable(text)}`

const sampling = 'it samples the keys, to choose the ranges'

const purposes: ReadonlyMap<string, string> = new Map([
  ['sortBy', sampling],
  ['sortByKey', sampling],
  ['zipWithIndex', 'it counts records, to know where each partition starts']
])

/** A job's name, with the reason for one that no action asked for. */
export const headingOf = ({ id, operator }: Job): string => {
  const purpose = purposes.get(operator)
  return `Job ${id}: ${printable(operator)}${purpose === undefined ? '' : ` (${purpose})`}`
}
