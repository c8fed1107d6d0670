/** A trace as a Mermaid flowchart. */
import * as O from 'fp-ts/lib/Option.js'
import { shortened } from '../support/columns.js'
import { counted, digits } from '../support/words.js'
import { steps } from '../trace/measures.js'
import type { Partition, Step, Trace } from '../trace/trace.js'
import {
  errorOf,
  failureOf,
  headingOf,
  indented,
  type Lines,
  moreThan,
  NO_JOB,
  remarksOn,
  sizeOf,
  stepName
} from './phrases.js'

/** Mermaid refuses more than this, unless it is configured otherwise. */
const CAPACITY = { characters: 50_000, edges: 500 }
const MOST_PARTITIONS = 8
const MOST_RECORDS = 5
const LONGEST_RECORD = 40
const LONGEST_MESSAGE = 300

/** Mermaid reads markup, Markdown and directives in labels. As character codes they are only text. */
const label = (...lines: Lines): string => {
  const coded = (line: string): string => line.replace(/[^\p{L}\p{N} ,]/gu, (mark) => `#${mark.codePointAt(0) ?? 0};`)
  return `"${lines.map(coded).join('<br>')}"`
}

const subgraph = (id: string, title: string, body: Lines): Lines =>
  body.length === 0 ? [] : [`subgraph ${id}[${label(title)}]`, ...indented(body), 'end']

const partitionLabel = (partition: Partition, index: number): string => {
  const { sampled, records } = partition
  const texts = sampled?.keys ?? records.map(({ text }) => text)
  const shown = texts.slice(0, MOST_RECORDS).map((text) => shortened(text, LONGEST_RECORD))
  const { count } = sampled ?? partition
  const heading = `p${index}, ${counted(count, sampled === undefined ? 'record' : 'sampled key')}`
  return label(heading, ...shown, ...moreThan(shown, count), ...remarksOn(partition))
}

interface Chart {
  readonly text: string
  readonly edges: number
}

/** Draws the first `mostSteps` steps. Those with up to `mostPartitions` partitions show them. */
const chart = (trace: Trace, mostPartitions: number, mostSteps: number): Chart => {
  const all = steps(trace)
  const drawn = new Map(all.slice(0, mostSteps).map((step) => [step.id, step]))
  const isOpen = ({ partitions: { length } }: Step): boolean => length > 0 && length <= mostPartitions
  const nodeOf = (id: number, partition: number): string => {
    const step = drawn.get(id)
    return step !== undefined && isOpen(step) ? `s${id}p${partition}` : `s${id}`
  }

  const stepLines = (step: Step): Lines => {
    if (!drawn.has(step.id)) return []
    const title = stepName(step)
    if (!isOpen(step)) return [`s${step.id}[${label(title, sizeOf(step))}]`]
    const boxes = step.partitions.map((partition, i) => `${nodeOf(step.id, i)}[${partitionLabel(partition, i)}]`)
    return subgraph(`s${step.id}`, title, boxes)
  }

  const edgesInto = ({ id, partitions, shuffle }: Step): Lines => {
    const narrow = partitions.flatMap(({ reads }, to) =>
      reads.map(({ step, partition }) => `${nodeOf(step, partition)} --> ${nodeOf(id, to)}`)
    )
    const moved = new Map<string, Map<string, number>>()
    for (const { input, outboxes, skipped } of O.isSome(shuffle) ? shuffle.value.sides : [])
      for (const [from, { destinations }] of skipped ? [] : outboxes.entries()) {
        const targets = moved.get(nodeOf(input, from)) ?? new Map<string, number>()
        moved.set(nodeOf(input, from), targets)
        for (const { partition, count } of destinations)
          targets.set(nodeOf(id, partition), (targets.get(nodeOf(id, partition)) ?? 0) + count)
      }
    const wide = [...moved].flatMap(([from, targets]) =>
      Array.from(targets, ([to, count]) => `${from} ==>|${label(digits(count))}| ${to}`)
    )
    return [...new Set(narrow), ...wide]
  }

  const jobs = trace.jobs.flatMap((job) =>
    subgraph(
      `job${job.id}`,
      headingOf(job),
      job.stages.flatMap((stage) => subgraph(`stage${stage.id}`, `Stage ${stage.id}`, stage.steps.flatMap(stepLines)))
    )
  )
  const failures = trace.jobs.flatMap(({ id, failure }) => {
    if (O.isNone(failure) || !drawn.has(failure.value.step)) return []
    const { step, partition } = failure.value
    const place = O.isSome((drawn.get(step) as Step).shuffle) ? `s${step}` : nodeOf(step, partition)
    return [`${place} -.-x failure${id}{{${label(shortened(failureOf(failure.value), LONGEST_MESSAGE))}}}`]
  })
  const edges = [...[...drawn.values()].flatMap(edgesInto), ...failures]
  const notes = [
    ...(trace.jobs.length === 0 ? [NO_JOB] : []),
    ...(all.length > drawn.size ? [`… and ${counted(all.length - drawn.size, 'more step')}`] : []),
    ...(O.isSome(trace.error) ? [shortened(errorOf(trace.error.value), LONGEST_MESSAGE)] : [])
  ].map((note, i) => `note${i}[${label(note)}]`)
  return { text: ['flowchart TB', ...indented([...jobs, ...edges, ...notes])].join('\n'), edges: edges.length }
}

/**
 * A flowchart with a box for each partition, and thick arrows with counts for each shuffle. A large trace gets a box
 * for each step instead, so that Mermaid still draws it.
 */
export const toMermaid = (trace: Trace): string => {
  const fits = ({ text, edges }: Chart): boolean => text.length < CAPACITY.characters && edges < CAPACITY.edges
  let drawing = chart(trace, MOST_PARTITIONS, CAPACITY.edges)
  for (let mostSteps = CAPACITY.edges; !fits(drawing); mostSteps >>= 1) drawing = chart(trace, 0, mostSteps)
  return drawing.text
}
