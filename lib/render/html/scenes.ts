/** Lays a trace out as a page: one scene for each step. */
import * as O from 'fp-ts/lib/Option.js'
import type { Advice } from '../../trace/advice.js'
import { steps, sum, total } from '../../trace/measures.js'
import type { Shuffle, Step, Trace } from '../../trace/trace.js'
import { counted, digits, printable, shortened } from '../../trace/words.js'
import { combines, failureOf, headingOf, resultOf, titleOf } from '../phrases.js'
import { Bands } from './bands.js'
import * as Captions from './captions.js'
import type { Arrow, Caption, Limits, Page, Row, Scene } from './page.js'

/** Up to this many records, a shuffle has an arrow for each. */
const MOST_SINGLE_ARROWS = 32
const MOST_ADVICE = 20
const LONGEST_MESSAGE = 2000

interface Canvas {
  readonly bands: Bands
  readonly limits: Limits
  readonly stepOf: (id: number) => Step
}

const row = (bands: ReadonlyArray<number>, caption?: Caption, arrows: ReadonlyArray<Arrow> = []): Row => ({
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

const rowsOf = (step: Step, canvas: Canvas): ReadonlyArray<Row> => {
  const isReused = step.partitions.some(({ status }) => status === 'reused')
  const rows =
    O.isSome(step.shuffle) && step.shuffle.value.sides.length > 0 && !isReused
      ? shuffleRows(step, step.shuffle.value, canvas)
      : narrowRows(step, canvas)
  const isDrawn = ([, from, , to]: Arrow): boolean => Math.max(from, to) < canvas.limits.partitions
  return rows.map((each) => ({ ...each, arrows: each.arrows.filter(isDrawn) }))
}

const message = (text: string): string => shortened(printable(text), LONGEST_MESSAGE)

export const pageOf = (trace: Trace, advice: ReadonlyArray<Advice>, limits: Limits): Page => {
  const all = steps(trace)
  const byId = new Map(all.map((step) => [step.id, step]))
  const canvas: Canvas = { bands: new Bands(limits), limits, stepOf: (id) => byId.get(id) as Step }
  const lastFailure = trace.jobs.flatMap(({ failure }) => (O.isSome(failure) ? [failure.value.step] : [])).at(-1)
  const drawn = new Set([...all.slice(0, limits.steps).map(({ id }) => id), lastFailure])
  const scenes = trace.jobs.flatMap((job) =>
    job.stages.flatMap((stage) =>
      stage.steps
        .filter(({ id }) => drawn.has(id))
        .map((step): Scene => {
          const rows = rowsOf(step, canvas)
          const failure = O.toUndefined(job.failure)
          return {
            step: step.id,
            job: headingOf(job),
            stage: stage.id,
            title: titleOf(step),
            summary: Captions.summaryOf(step),
            isShuffle: rows.some(({ isShuffle }) => isShuffle),
            failure: failure?.step === step.id ? message(failureOf(failure)) : undefined,
            rows
          }
        })
    )
  )
  return {
    scenes,
    bands: canvas.bands.all,
    chips: canvas.bands.chips(),
    advice: advice.slice(0, MOST_ADVICE).map((each) => ({ step: each.step, message: message(each.message) })),
    result: O.isSome(trace.result) ? message(resultOf(trace.result.value)) : undefined,
    error: O.isSome(trace.error) ? message(`The run failed: ${trace.error.value}`) : undefined,
    notices: [
      ...(all.length === 0 ? ['No job ran.'] : []),
      ...(scenes.length < all.length
        ? [`This page shows ${digits(scenes.length)} of ${counted(all.length, 'step')}.`]
        : []),
      ...(advice.length > MOST_ADVICE
        ? [`Trace.advice has ${counted(advice.length - MOST_ADVICE, 'more finding')}.`]
        : [])
    ]
  }
}
