import * as Action from '../algebra/action.js'
import * as Build from '../algebra/build.js'
import { type DriverContext, type MicroBatch, type RDD, toNode } from '../algebra/node.js'
import type { Session } from '../algebra/session.js'
import { defaultMemoryLimit } from '../io/platform.js'
import { expecting, partitionCountProblem } from '../support/arguments.js'
import { located } from '../support/call.js'
import { type Known, optionsProblem } from '../support/options.js'
import { PageStore, readSplit, type Storage } from './async-source/pages.js'
import { SourceReader } from './async-source/reader.js'
import { evenSlices } from './shared/slices.js'
import { type Resources, resourcesOf } from './shared/resources.js'

/** The options of `fromAsyncIterable`. */
export interface FromAsyncIterableOptions {
  /** The default is `defaultParallelism`. */
  readonly partitions?: number
  /** Where elements that do not fit in memory wait. The default is `tempDir`; a cluster needs a folder that all hosts share. */
  readonly stagingDir?: string
}

const known: Known<FromAsyncIterableOptions> = { partitions: 'value', stagingDir: 'value' }

/** What stays in memory is copied into each task that reads it. */
const SHARES = 16
const MOST_BYTES_IN_MEMORY = 32 * 1024 * 1024

const storageFor = (
  { host }: Session,
  { memoryLimit = defaultMemoryLimit(), tempDir }: Resources,
  folder: string | undefined
): Storage => ({
  budget: memoryLimit === Infinity ? Infinity : Math.min(memoryLimit / SHARES, MOST_BYTES_IN_MEMORY),
  tempDir,
  shared: folder === undefined ? undefined : { fileSystem: host.fileSystem, folder }
})

interface Opened {
  readonly reader: SourceReader
  readonly release: () => Promise<void>
}

/** In a context that lasts, a source is released as soon as its RDD is out of reach. */
const unreachable = new FinalizationRegistry<WeakRef<Opened['release']>>(
  (release) =>
    void release
      .deref()?.()
      .catch(() => undefined)
)

const opened = (open: () => unknown, storage: Storage, finalizers: Resources['finalizers']): Opened => {
  const reader = new SourceReader(open, new PageStore(storage))
  let closing: Promise<void> | undefined
  const release = (): Promise<void> => (closing ??= reader.close().finally(() => finalizers.delete(release)))
  finalizers.add(release)
  return { reader, release }
}

/** The reader of one source in each session. One that failed or was cancelled is dropped, so a later run starts over. */
class Readers {
  private readonly bySession = new WeakMap<Session['placed'], Opened>()

  constructor(
    private readonly open: () => unknown,
    private readonly stagingDir: string | undefined
  ) {}

  of({ placed }: Session): SourceReader {
    return (this.bySession.get(placed) as Opened).reader
  }

  filled(least: number, most: number): Action.Action<SourceReader> {
    return Action.wait(async (session, signal) => {
      const { reader, release } = this.bySession.get(session.placed) ?? this.start(session)
      const drop = (): Promise<void> => (this.bySession.delete(session.placed), release())
      const cancel = (): void => void (reader.waiting === 1 && !reader.isDone && drop().catch(() => undefined))
      reader.waiting++
      signal?.addEventListener('abort', cancel)
      try {
        await reader.fill(least, most)
        return reader
      } catch (thrown) {
        await drop()
        throw thrown
      } finally {
        reader.waiting--
        signal?.removeEventListener('abort', cancel)
      }
    })
  }

  private start(session: Session): Opened {
    const resources = resourcesOf(session)
    const source = opened(this.open, storageFor(session, resources, this.stagingDir), resources.finalizers)
    this.bySession.set(session.placed, source)
    unreachable.register(this, new WeakRef(source.release))
    return source
  }
}

/**
 * The elements of a database cursor, a stream or any async iterable, cut as by `parallelize`. The driver calls `open`
 * once in a run or context, so all jobs there see the same elements; those that do not fit in memory wait on disk.
 * It reads to the end before a job starts, except that `take`, `first`, `isEmpty` and a stream read only what they need
 * if each step before them works on single elements. A synchronous run refuses it.
 *
 * @example
 * RDD.fromAsyncIterable(async function* () {
 *   yield await Promise.resolve('a')
 *   yield 'b'
 * })
 * // => ['a', 'b']
 * @category Awaiting
 */
export const fromAsyncIterable = located(
  <A>(open: () => AsyncIterable<A> | PromiseLike<AsyncIterable<A>>, options: FromAsyncIterableOptions = {}): RDD<A> => {
    const op = Build.operator('fromAsyncIterable')
    const { partitions, stagingDir } = { ...options }
    const problem =
      expecting(
        typeof open === 'function',
        'its argument',
        'a function that opens the source, as in () => stream',
        open
      ) ??
      optionsProblem(options, known) ??
      partitionCountProblem(partitions) ??
      expecting(stagingDir === undefined || typeof stagingDir === 'string', 'stagingDir', 'a path', stagingDir)
    if (problem !== undefined) return Build.invalid(op, problem)
    const readers = new Readers(open, stagingDir)
    const list = (context: DriverContext): ReadonlyArray<Parameters<typeof readSplit>[0]> => {
      const reader = readers.of(context as Session)
      return evenSlices(reader.length, partitions ?? context.parallelism, (from, to) => reader.split(from, to))
    }
    const portion = (from: number, count: number): Action.Action<MicroBatch> =>
      Action.map(Action.named(op, rdd, readers.filled(from + 1, from + count)), (reader) => {
        const split = reader.split(from, Math.min(reader.length, from + count))
        return { node: toNode(Build.source(op, () => [split], readSplit)), length: split.to - from }
      })
    const prepare = Action.map(readers.filled(Infinity, Infinity), () => undefined)
    const rdd = Build.source(op, list, readSplit, { prepare, portion }) as RDD<A>
    return rdd
  }
)
