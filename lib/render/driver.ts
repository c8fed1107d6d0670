/** The words for the driver's part of a job. */
import { counted, digits } from '../support/words.js'
import { sum } from '../trace/measures.js'
import type { Driver, Job, Step } from '../trace/trace.js'
import { callText, cutAfter, moreThan } from './phrases.js'

type Work = ReadonlyArray<readonly [label: string, text: string]>

/** A fold does its work in a step of its own. `collect` has none, and only reads the step before it. */
export const isOwnStep = (job: Job, step: Step | undefined): boolean => step?.operator === job.operator

export const isSampling = ({ partitions }: Step): boolean => partitions.some(({ sampled }) => sampled !== undefined)

export const sampleSizeOf = ({ partitions }: Step): string => {
  const [count, seen] = [sum(partitions, (p) => p.sampled?.count ?? 0), sum(partitions, (p) => p.sampled?.seen ?? 0)]
  return `a sample of ${digits(count)} of ${counted(seen, 'key')}`
}

const MOST_BOUNDS = 20

const boundsOf = (bounds: ReadonlyArray<string>): string =>
  bounds.length === 0 ? 'none: one range holds all keys' : cutAfter(bounds, MOST_BOUNDS)

/** What the driver did before it had its result. */
export const workOf = ({ zero, merges, bounds }: Driver): Work => [
  ...(zero === undefined ? [] : [['zero', zero] as const]),
  ...[...merges.first.map(callText), ...moreThan(merges.first, merges.count)].map((text) => ['merge', text] as const),
  ...(bounds === undefined ? [] : [['bounds', boundsOf(bounds)] as const])
]

export const resultLabelOf = ({ operator }: Job): string => (operator === 'zipWithIndex' ? 'starts' : 'result')
