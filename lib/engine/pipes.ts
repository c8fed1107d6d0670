import { asIterable, SinglePass } from '../algebra/elements.js'
import type { Failure } from '../algebra/error.js'
import type { TaskContext } from '../algebra/node.js'
import { Batches } from '../support/runs.js'
import { accumulatorOf, type Running } from './tables/accumulator.js'
import { Aggregation } from './tables/aggregation.js'
import { type Chunk, chunksOf, PAUSE, Stream } from './loops/chunks.js'
import type { Combining, Head, Pipe, Slice, TaskEnvironment } from './contract.js'
import { allFastPaths, type FastPaths } from './fast-paths.js'
import { blameOn, type Downstream, elements, finisher, type Flow, type Where } from './loops/flow.js'
import { absorbedBy, Groups } from './tables/groups.js'
import { GroupTable } from './tables/group-table.js'
import { toArray } from '../serialization/vector.js'
import { inArrays } from '../serialization/page.js'
import { withPairsApart } from './memory/pages.js'
import { lookaheadOf, ReadAhead } from './read-ahead.js'
import { coalesced } from './shuffle/scatter.js'
import { byColumn } from './loops/by-column.js'
import type { Sink } from './loops/sinks.js'
import { ExternalSort } from './sorting/external-sort.js'
import { pausing } from './suspension.js'
import { type Share, TableKeys } from './tables/table-keys.js'
import { combineOf, CombineTable } from './tables/tables.js'

const nothingDownstream: Downstream = { steps: [], partitions: [] }

export const stepsOf = ({ steps }: Pipe, { partition }: Slice): Downstream => ({
  steps: steps.map((step) => (step.start === undefined ? step : { ...step, f: step.start() })),
  partitions: steps.map(() => partition)
})

export const combineSink = (
  plain: Combining,
  environment: TaskEnvironment,
  fastPaths = allFastPaths,
  share?: Share
): Extract<Sink, { kind: 'combine' }> => {
  const accumulator = accumulatorOf(plain.description, fastPaths)
  // A bucket starts from combiners that were on disk, which an accumulator cannot go on with.
  const newTable = (isBucket: boolean): CombineTable =>
    new CombineTable(plain, new TableKeys(fastPaths, share), isBucket ? undefined : accumulator)
  const taker = new Aggregation(newTable, environment)
  return { kind: 'combine', ...combineOf(plain, accumulator), mayBatch: fastPaths.batchedKeys, taker }
}

/** The right side is read once, while the first left element needs it, and is then remembered. */
function* product(left: Iterable<unknown>, right: Iterable<unknown>): Iterable<unknown> {
  let remembered: Array<unknown> | undefined
  for (const a of left) {
    if (remembered !== undefined) {
      for (const b of remembered) yield [a, b]
      continue
    }
    remembered = []
    for (const b of right) {
      remembered.push(b)
      yield [a, b]
    }
  }
}

/** The inputs of a head, while its function has them. */
interface OpenInputs {
  readonly inputs: ReadonlyArray<Iterable<unknown>>
  /** Of the inputs that are read ahead. Fill them whenever the function is not running. */
  readonly readers: ReadonlyArray<ReadAhead>
  readonly close: () => void
}

/** Runs the pipes of one task: pushes their elements into sinks, or hands them to user code to pull. */
export class PipeRunner {
  /** A failure in an input that user code pulls from. It fails the task even if user code catches it. */
  failure: Failure | undefined

  constructor(
    private readonly environment: TaskEnvironment,
    private readonly fastPaths: FastPaths
  ) {}

  /** Yields `PAUSE` after each chunk, also of the pipes that a head has to read to their end first. */
  *pushing(pipe: Pipe, slice: Slice, sink: Sink, to: Where): Iterable<Chunk> {
    const { fastPaths } = this
    const { subdivide, budget } = this.environment
    for (const flow of this.flows(pipe, slice)) {
      const feed = finisher(flow, sink, to, fastPaths)
      const chunks = byColumn(
        { ...flow, chunks: subdivide?.(flow.chunks) ?? flow.chunks },
        sink,
        fastPaths.rearrangedColumns
      )
      const scatters = sink.kind === 'route' && fastPaths.scatteredPages && subdivide === undefined
      try {
        for (const chunk of scatters ? coalesced(chunks, sink, budget / 4) : chunks) {
          if (feed(chunk)) return
          yield PAUSE
        }
      } catch (thrown) {
        throw blameOn(thrown, flow.from)
      }
    }
  }

  /** Each input of a head, for one pass. */
  openInputs(head: Head, slice: Slice): OpenInputs {
    const { fastPaths } = this
    const { subdivide } = this.environment
    const onFailure = (failure: Failure): void => void (this.failure ??= failure)
    const readers: Array<ReadAhead> = []
    const inputs = slice.inputs.map(([pipe, part]) => {
      const flows = this.flows(head.pipes[pipe], part)
      const lookahead = subdivide && lookaheadOf(head, head.pipes[pipe])
      if (subdivide === undefined || lookahead === undefined)
        return new SinglePass(elements(flows, fastPaths, onFailure))
      const reader = new ReadAhead(lookahead, flows, { subdivide, fastPaths }, onFailure)
      readers.push(reader)
      return new SinglePass(reader)
    })
    const close = (): void => {
      for (const input of inputs) input.close()
      for (const reader of readers) reader.return()
    }
    return { inputs, readers, close }
  }

  contextOf({ partitions }: Head, { partition }: Slice): TaskContext {
    const { host, report, onWarning } = this.environment
    return { host, report, onWarning, partition, partitions }
  }

  /** A concatenation has no loop of its own: its steps join those of each input. */
  *flows(pipe: Pipe, slice: Slice, after = nothingDownstream): Iterable<Flow> {
    const { head } = pipe
    const own = stepsOf(absorbedBy(pipe, this.fastPaths) ? { head, steps: pipe.steps.slice(1) } : pipe, slice)
    const downstream = { steps: own.steps.concat(after.steps), partitions: own.partitions.concat(after.partitions) }
    if (head._tag === 'Concat') {
      for (const [index, input] of slice.inputs) yield* this.flows(head.pipes[index], input, downstream)
    } else {
      const from = { operator: head.operator, partition: slice.partition }
      yield { ...downstream, from, chunks: this.open(pipe, slice, from) }
    }
  }

  private *open(pipe: Pipe, slice: Slice, here: Where): Iterable<Chunk> {
    const { head } = pipe
    const { environment, fastPaths } = this
    const context = this.contextOf(head, slice)
    const fill = (sink: Sink, side = 0): Iterable<Chunk> =>
      this.pushing(head.pipes[side], slice.inputs[side][1], sink, here)
    switch (head._tag) {
      case 'Source': {
        const open = (within: TaskContext): Iterable<Chunk> => {
          const read = (): Iterable<Chunk> => chunksOf(head.read(slice.split, within), fastPaths)
          return environment.source?.(slice, read) ?? read()
        }
        yield* environment.meter?.source(head, context, open) ?? open(context)
        return
      }
      case 'Blocks':
        for (const page of environment.read({ stage: head.stage, index: slice.partition })) {
          yield fastPaths.columnarPages ? withPairsApart(page) : inArrays(page)
        }
        return
      case 'MapPartitions':
        yield* this.overInputs(head, slice, (as) => head.f(as, context, head.prepared))
        return
      case 'Zip':
        yield* this.overInputs(head, slice, head.f)
        return
      case 'Cartesian':
        yield* this.overInputs(head, slice, product)
        return
      case 'Fold': {
        const accumulator = accumulatorOf(head.description, fastPaths)
        const state = accumulator === undefined ? head.zero(context) : accumulator.empty()
        const sink: Sink = { kind: 'fold', step: accumulator?.step ?? head.step, state }
        yield* fill(sink)
        const running = sink.state as Running
        if (accumulator === undefined) yield { items: head.emit(sink.state) }
        else if (running[0].length === 0) yield { items: head.emit(head.zero(context)) }
        else yield { items: head.emit(toArray(accumulator.summaries(running, 0, 1))[0]) }
        return
      }
      case 'Combine': {
        const sink = combineSink(head.combiner, environment, fastPaths, context)
        yield* fill(sink)
        yield* sink.taker.pages()
        return
      }
      case 'Sort': {
        const taker = new ExternalSort(head.ord, environment, fastPaths)
        for (const pause of fill({ kind: 'pairs', taker })) {
          yield pause
          yield* pausing(taker.spillIfDue())
        }
        yield* yield* pausing(taker.pages())
        return
      }
      case 'Group':
      case 'CoGroup': {
        const step = absorbedBy(pipe, fastPaths)
        const join = step?._tag === 'Join' ? { optional: step.optional, mayCopy: pipe.steps[0].mayCopy } : undefined
        const arrays = head._tag === 'Group' ? 'only' : 'each'
        const newTable = (isBucket: boolean): GroupTable =>
          new GroupTable(head.pipes.length, isBucket ? arrays : (join ?? arrays), new TableKeys(fastPaths, context))
        const taker = new Aggregation(newTable, environment)
        for (; taker.side < head.pipes.length; taker.side++) yield* fill({ kind: 'pairs', taker }, taker.side)
        const hasRows = join !== undefined && taker.table !== undefined
        const groups = new Groups(pipe, environment, fastPaths)
        for (const page of taker.pages()) yield* hasRows ? [page] : groups.chunksOf(page)
        return
      }
      case 'Concat':
      case 'Await':
        throw new Error(`A ${head._tag} head is not opened here`)
    }
  }

  private *overInputs(
    head: Head,
    slice: Slice,
    use: (...inputs: Array<Iterable<unknown>>) => Iterable<unknown>
  ): Iterable<Chunk> {
    const { inputs, readers, close } = this.openInputs(head, slice)
    try {
      for (const reader of readers) yield* reader.fill()
      // As a stream even when it is an array: user code may go on to change that.
      const result = use(...inputs)
      const chunks = result instanceof Batches ? chunksOf(result, this.fastPaths) : [new Stream(asIterable(result))]
      for (const chunk of chunks) {
        yield chunk
        for (const reader of readers) yield* reader.fill()
      }
    } finally {
      close()
    }
  }
}
