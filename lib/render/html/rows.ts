/** The rows in which one step is drawn, and the arrows between them. */
import * as O from 'fp-ts/lib/Option.js'
import { type StepOf, sum, total } from '../../trace/measures.js'
import type { Shuffle, Step } from '../../trace/trace.js'
import { combines } from '../phrases.js'
import type { Bands } from './bands.js'
import * as Captions from './captions.js'
import type { Arrow, Caption, Limits, Row } from './page.js'

/** Up to this many records, a shuffle has an arrow for each. */
const MOST_SINGLE_ARROWS = 32

export interface Canvas {
  readonly bands: Bands
  readonly limits: Limits
  readonly stepOf: StepOf
}

export const row = (bands: ReadonlyArray<number>, caption?: Caption, arrows: ReadonlyArray<Arrow> = []): Row => ({
  caption,
  isShuffle: false,
  bands,
  arrows
})

const straight = (partitions: ReadonlyArray<unknown>, side: number): ReadonlyArray<Arrow> =>
  partitions.map((_, index) => [side, index, side, index, 0])

const narrowRows = (step: Step, { bands, stepOf }: Canvas): ReadonlyArray<Row> => {
  const inputs = [...new Set(step.inputs)]
  if (inputs.length === 0) return [row([bands.result(step)])]
  const arrows = step.partitions.flatMap(({ reads }, to) =>
    reads.map(({ step: input, partition }): Arrow => [inputs.indexOf(input), partition, 0, to, 0])
  )
  return [
    row(inputs.map((id) => bands.result(stepOf(id)))),
    row([bands.result(step)], Captions.narrowCaption(step), arrows)
  ]
}

const crossings = ({ sides }: Shuffle, limits: Limits): ReadonlyArray<Arrow> => {
  const isFew =
    sum(sides, ({ outboxes }) => total(outboxes)) <= MOST_SINGLE_ARROWS &&
    sides.every(({ outboxes }) =>
      outboxes.every(({ count, records }) => count <= Math.min(records.length, limits.records))
    )
  return sides.flatMap(({ outboxes }, side) =>
    outboxes
      .slice(0, limits.partitions)
      .flatMap(({ records, destinations }, from): ReadonlyArray<Arrow> =>
        isFew
          ? records.map(({ id, to }) => [side, from, 0, to, 1, id])
          : destinations.map(({ partition, count }) => [side, from, 0, partition, count])
      )
  )
}

const shuffleRows = (step: Step, shuffle: Shuffle, { bands, stepOf, limits }: Canvas): ReadonlyArray<Row> => {
  const { sides } = shuffle
  const inputs = sides.map(({ input }) => bands.result(stepOf(input)))
  const outboxes = sides.map((side) => bands.outboxes(shuffle, side, stepOf(side.input)))
  const isPrepared = sides.some((side) => !side.skipped && (side.rekeyed || combines(shuffle, side)))
  const preparing = sides.flatMap((side, index) => straight(side.outboxes, index))
  const before = isPrepared
    ? [row(inputs), row(outboxes, Captions.preparingCaption(shuffle), preparing)]
    : [row(outboxes)]

  if (sides.every(({ skipped }) => skipped)) {
    const arrows = preparing.map(([side, from, , to]): Arrow => [side, from, 0, to, 0])
    return [...before, row([bands.result(step)], Captions.skippedCaption(step, shuffle), arrows)]
  }
  return [
    ...before,
    { ...row([bands.inboxes(shuffle)], Captions.movingCaption(shuffle), crossings(shuffle, limits)), isShuffle: true },
    row([bands.result(step)], Captions.gatheringCaption(step, shuffle), straight(step.partitions, 0))
  ]
}

export const rowsOf = (step: Step, canvas: Canvas): ReadonlyArray<Row> => {
  const isReused = step.partitions.some(({ status }) => status === 'reused')
  return O.isSome(step.shuffle) && step.shuffle.value.sides.length > 0 && !isReused
    ? shuffleRows(step, step.shuffle.value, canvas)
    : narrowRows(step, canvas)
}
