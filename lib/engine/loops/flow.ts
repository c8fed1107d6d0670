/** Runs chunks through steps: fused where it can, walked where it cannot. */
import { attempt, blame, type Failure } from '../../algebra/error.js'
import { make } from '../../algebra/partitioner.js'
import { placing } from '../shuffle/places.js'
import type { Operator } from '../../algebra/node.js'
import { inArrays, type Page } from '../../serialization/page.js'
import { toArray, type Values } from '../../serialization/vector.js'
import { type Chunk, elementsOf, isPage, PAUSE, Unfinished } from './chunks.js'
import type { ElementStep } from '../contract.js'
import type { FastPaths } from '../fast-paths.js'
import { Flattened } from './flattened.js'
import { type Blame, canFuse, openingOf, pullLoop, pushLoop } from './fuse.js'
import { type LoopStep, called, inlined } from './inline.js'
import { isInArrays, PageWriters, pieces } from '../memory/pages.js'
import { offer, offerPage, type Sink } from './sinks.js'
import { walk } from './walk.js'

export interface Where {
  readonly operator: Operator
  readonly partition: number
}

/** Steps that follow a head. Past a union or a coalesce they work on another partition than the head's. */
export interface Downstream {
  readonly steps: ReadonlyArray<ElementStep>
  readonly partitions: ReadonlyArray<number>
}

export interface Flow extends Downstream {
  readonly from: Where
  readonly chunks: Iterable<Chunk>
}

export const blameOn = (thrown: unknown, { operator, partition }: Where): Failure => blame(thrown, operator, partition)

const blamer =
  ({ from, steps, partitions }: Flow, to: Where): Blame =>
  (thrown, at) =>
    blameOn(
      thrown,
      at < 0 ? from : at < steps.length ? { operator: steps[at].operator, partition: partitions[at] } : to
    )

/** Runs each chunk in the loop that suits it. */
const fused = <Result>(loopFor: (opening: string) => (input: Chunk) => Result): ((chunk: Chunk) => Result) => {
  const loops = new Map<string, (input: Chunk) => Result>()
  return (chunk) => {
    const input = isPage(chunk) && !isInArrays(chunk) ? inArrays(chunk) : chunk
    const opening = openingOf(input)
    let loop = loops.get(opening)
    if (loop === undefined) loops.set(opening, (loop = loopFor(opening)))
    return loop(input)
  }
}

const loopStepsOf = (steps: ReadonlyArray<ElementStep>, { inlinedPairs }: FastPaths): ReadonlyArray<LoopStep> =>
  steps.map(inlinedPairs ? inlined : called)

const walkInto =
  (steps: ReadonlyArray<ElementStep>, sink: Sink, blame: Blame) =>
  (chunk: Chunk): boolean => {
    try {
      for (const element of walk(elementsOf(chunk), steps, blame)) if (offer(sink, element)) return true
      return false
    } catch (thrown) {
      throw blame(thrown, steps.length)
    }
  }

/** The keys or the values of a page of pairs, if the first step keeps only those. */
const keptSide = ({ items, values }: Page, steps: ReadonlyArray<ElementStep>): Values | undefined => {
  const first = values === undefined ? undefined : steps.at(0)?.description?._tag
  return first === 'Keys' ? items : first === 'Values' ? values : undefined
}

/** A page without the side that the first step drops, which then need not be made. */
const trimmed = (page: Page, steps: ReadonlyArray<ElementStep>): Page => {
  const kept = keptSide(page, steps)
  return kept === undefined ? page : { items: kept, values: kept }
}

const onlySide = (chunk: Chunk, steps: ReadonlyArray<ElementStep>): Iterable<unknown> | undefined => {
  const kept = steps.length === 1 && isPage(chunk) ? keptSide(chunk, steps) : undefined
  return kept && toArray(kept)
}

/** Cuts a chunk so that the records of each piece can be made at once. */
const opened = (chunk: Chunk, steps: ReadonlyArray<ElementStep>): Iterable<Chunk> =>
  isPage(chunk) && !isInArrays(chunk) ? pieces(trimmed(chunk, steps)) : [chunk]

/** It hashes nothing, since these pairs may have keys that cannot be compared. */
const oneBlock = make(1, () => 0)

/** Stores what `keyBy` makes as keys and values, with no array for each pair. */
const withoutPairs = (sink: Sink, steps: ReadonlyArray<ElementStep>, { inlinedPairs }: FastPaths): Sink => {
  if (sink.kind !== 'records') return sink
  const { writer, room } = sink
  const last = steps.at(-1)
  const pairs = inlinedPairs && room === Infinity && last?.description?._tag === 'KeyBy'
  writer.expect(pairs)
  if (!pairs) return sink
  return { kind: 'route', ...placing(oneBlock), writers: new PageWriters(1, () => writer), maker: undefined }
}

/** Runs one chunk of a flow into a sink. True means that the sink wants no more. */
type Feed = (chunk: Chunk) => boolean

export const feeder = (flow: Flow, into: Sink, to: Where, fastPaths: FastPaths): Feed => {
  const { steps } = flow
  const sink = withoutPairs(into, steps, fastPaths)
  const blame = blamer(flow, to)
  const run =
    fastPaths.generatedLoops && canFuse(steps)
      ? fused((opening) => pushLoop(opening, loopStepsOf(steps, fastPaths), sink, blame, to.operator.name))
      : walkInto(steps, sink, blame)
  const passesPages = fastPaths.pagePassing && steps.length === 0
  const passed = (page: Page): boolean => attempt(to.operator, to.partition, () => offerPage(sink, page, fastPaths))
  return (chunk) => {
    if (chunk === PAUSE || (passesPages && isPage(chunk) && passed(chunk))) return false
    for (const part of opened(chunk, steps)) if (run(part)) return true
    return false
  }
}

/** As `feeder`, for chunks that are past some of the steps. */
export const finisher = (
  flow: Flow,
  sink: Sink,
  to: Where,
  fastPaths: FastPaths
): ((chunk: Chunk | Unfinished) => boolean) => {
  // Each prepares the sink for its own way of writing, so it is made anew whenever the way changes.
  let current: { readonly step: number; readonly feed: Feed } | undefined
  return (given) => {
    const { chunk, step } = given instanceof Unfinished ? given : { chunk: given, step: flow.steps.length }
    if (chunk === PAUSE) return false
    if (current?.step !== step) {
      const rest = { ...flow, steps: flow.steps.slice(step), partitions: flow.partitions.slice(step) }
      current = { step, feed: feeder(rest, sink, to, fastPaths) }
    }
    return current.feed(chunk)
  }
}

function* runsOf(
  flows: Iterable<Flow>,
  fastPaths: FastPaths,
  onFailure: (failure: Failure) => void
): Generator<Iterable<unknown>, void> {
  for (const flow of flows) {
    const { steps } = flow
    const blame = blamer(flow, flow.from)
    const run =
      steps.length === 0
        ? elementsOf
        : fastPaths.generatedLoops && canFuse(steps)
          ? fused((opening) => pullLoop(opening, loopStepsOf(steps, fastPaths), blame))
          : (chunk: Chunk) => walk(elementsOf(chunk), steps, blame)
    try {
      for (const chunk of flow.chunks)
        if (chunk !== PAUSE)
          for (const part of opened(chunk, steps))
            yield (fastPaths.inlinedPairs ? onlySide(part, steps) : undefined) ?? run(part)
    } catch (thrown) {
      const failure = blameOn(thrown, flow.from)
      onFailure(failure)
      throw failure
    }
  }
}

/** The elements of some flows, computed as they are asked for. */
export const elements = (
  flows: Iterable<Flow>,
  fastPaths: FastPaths,
  onFailure: (failure: Failure) => void
): Iterable<unknown> => new Flattened(runsOf(flows, fastPaths, onFailure))
