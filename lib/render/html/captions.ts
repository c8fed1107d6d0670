/** What the page tells a reader who meets a shuffle for the first time. */
import * as O from 'fp-ts/lib/Option.js'
import { printable } from '../../support/columns.js'
import { counted, digits } from '../../support/words.js'
import { total, traffic } from '../../trace/measures.js'
import type { Partitioning, Record, Shuffle, Side, Step } from '../../trace/trace.js'
import { isSampling, sampleSizeOf } from '../driver.js'
import { ruleOf, sizeOf } from '../phrases.js'
import type { Caption } from './page.js'

export const sideName = ({ parent }: Side, { gather, sides }: Shuffle): string => {
  if (gather !== 'CoGroup') return ''
  return sides.some((side) => side.parent > 1) ? `input ${parent + 1}` : ['left', 'right'][parent]
}

export const summaryOf = (step: Step): string => {
  if (isSampling(step)) return `To choose the ranges, this job first takes ${sampleSizeOf(step)}.`
  const placed = O.isSome(step.partitioner) ? `, placed by ${ruleOf(step.partitioner.value)}` : ''
  const has = (status: string): boolean => step.partitions.some((partition) => partition.status === status)
  const notes = [
    has('cached') ? ' It is read from the cache, so the steps before it do not run again.' : '',
    has('reused') ? ' An earlier job ran its shuffle, and this one reads that output.' : ''
  ]
  return `Here it gives ${sizeOf(step)}${placed}.${notes.join('')}`
}

export const narrowCaption = (step: Step): Caption =>
  isSampling(step)
    ? { heading: 'Sample', text: 'Each partition sends the driver a sample of its keys.' }
    : {
        heading: printable(step.operator),
        text: 'No shuffle. Each partition reads only the partitions that point to it.'
      }

export const preparingCaption = (shuffle: Shuffle): Caption => {
  const { read, sent } = traffic(shuffle)
  const keying = shuffle.sides.some(({ rekeyed }) => rekeyed)
    ? 'Each record gets a key, which picks its partition. '
    : ''
  const combining = `Each partition combines its own records by key: ${digits(read)} become ${digits(sent)}.`
  return shuffle.gather === 'Combine'
    ? { heading: 'Combine', text: keying + combining }
    : { heading: 'Key', text: keying.trim() }
}

export const movingCaption = (shuffle: Shuffle): Caption => {
  const { sent, crossed } = traffic(shuffle)
  const staying = shuffle.sides
    .filter(({ skipped }) => skipped)
    .map((side) => ` The ${sideName(side, shuffle)} side is already placed that way, and stays.`)
  const text =
    `Each record goes to the partition that its key picks, by ${ruleOf(shuffle.partitioner)}, so equal keys meet. ` +
    `Of ${counted(sent, 'record')}, ${digits(crossed)} changed partition.${staying.join('')}`
  return { heading: 'Shuffle', text }
}

const gatherings = {
  Move: ['Keep', 'keeps its records in the order of their arrival'],
  Sort: ['Sort', 'sorts its records by key'],
  Group: ['Group', 'gathers the values of each key'],
  CoGroup: ['Match', 'matches the records of each key across the sides'],
  Combine: ['Merge', 'merges the records of each key']
}

export const gatheringCaption = ({ partitions }: Step, { gather, inboxes }: Shuffle): Caption => {
  const [heading, work] = gatherings[gather]
  return { heading, text: `Each partition ${work}: ${digits(total(inboxes))} in, ${digits(total(partitions))} out.` }
}

export const skippedCaption = (step: Step, shuffle: Shuffle): Caption => ({
  heading: 'Shuffle skipped',
  text: `The records are already placed by ${ruleOf(shuffle.partitioner)}. ${gatheringCaption(step, shuffle).text}`
})

const rangeOf = ({ bounds, ascending }: Extract<Partitioning, { _tag: 'Range' }>, to: number): string => {
  const rank = ascending ? to : bounds.length - to
  const ends = [
    ...(rank > 0 ? [`after ${bounds[rank - 1]}`] : []),
    ...(rank < bounds.length ? [`not after ${bounds[rank]}`] : [])
  ]
  return ends.length === 0 ? 'is in the only range' : `sorts ${ends.join(' and ')}`
}

/** Why a record's key belongs in a partition, if that is the partitioner's doing. */
export const placementOf = ({ key, hash }: Record, partitioner: Partitioning, to: number): string | undefined => {
  if (O.isNone(key)) return undefined
  const { partitions } = partitioner
  const so = `so it belongs in partition ${to}.`
  if (partitioner._tag === 'Range') return `The key ${key.value} ${rangeOf(partitioner, to)}, ${so}`
  if (partitioner._tag === 'Custom') return `The partitioner's function gives ${to} for the key ${key.value}, ${so}`
  // With preservesPartitioning, a function can change keys that the partitioner is still said to place.
  if (O.isNone(hash) || (hash.value - to) % partitions !== 0) return undefined
  return `hash(${key.value}) = ${hash.value}, and ${hash.value} mod ${partitions} = ${to}, ${so}`
}
