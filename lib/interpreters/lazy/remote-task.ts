/**
 * A task on the calling thread that reads S3 or the web. A reader cannot be suspended in the middle of a read, so its
 * task is suspended between chunks until the next bytes are there. Where they were not foreseen, the reader starts
 * again, and what it has already given is skipped.
 */
import { blame } from '../../algebra/error.js'
import type { TaskContext } from '../../algebra/node.js'
import type { Program, Slice, TaskEnvironment } from '../../engine/contract.js'
import { type Chunk, elementsOf, isPage, PAUSE } from '../../engine/loops/chunks.js'
import { partOf } from '../../engine/memory/pages.js'
import type { Suspendable } from '../../engine/suspension.js'
import { Answers } from '../../io/remote/answers.js'
import { type Call, notYet } from '../../io/remote/calls.js'
import type { RemoteFiles } from '../../io/remote/driver.js'
import type { Link } from '../../io/remote/file-system.js'
import { Readers, remoteSplit, type Split } from '../../io/remote/readers.js'
import { newStopper } from '../../io/remote/requests.js'
import { taskLink, Unsent } from '../../io/remote/task-link.js'
import type { Page } from '../../serialization/page.js'
import { sizeOfPage } from '../../serialization/sizes.js'
import { unlessAborted } from '../../support/abort.js'
import { type RemoteSource, remoteSources } from '../lookahead.js'

type Open = () => Iterable<Chunk>

function* pagesOf(open: Open): Generator<Page, void> {
  for (const chunk of open()) {
    if (isPage(chunk)) yield chunk
    else for (const element of elementsOf(chunk)) yield { items: [element] }
  }
}

function* pausesOf(chunks: Iterable<Chunk>): Suspendable<void> {
  for (const _chunk of chunks) yield
}

function* inOrder(pages: Array<() => Page>): Iterable<Chunk> {
  for (let next; (next = pages.shift()) !== undefined;) yield next()
}

export class RemoteTask {
  /** The pages of the sources that have been read beforehand. The last may throw what the reader threw. */
  private readonly stored = new Map<Slice, Array<() => Page>>()
  private storedBytes = 0
  private readonly stopper = newStopper()
  private readonly unsent: Unsent<Promise<unknown>>
  /** What a source wants the task to wait for at its next pause. */
  private awaited: Promise<unknown> | undefined

  constructor(
    private readonly files: RemoteFiles,
    private readonly environment: Omit<TaskEnvironment, 'write'>,
    private readonly signal: AbortSignal
  ) {
    const stops = files.service.unhurriedUntil(this.stopper.signal)
    this.unsent = new Unsent((call) => {
      const sent = files.service.call(stops, call)
      sent.catch(() => undefined)
      return sent
    })
  }

  /** The chunks of a source, with a pause wherever the task has to wait. */
  chunks(slice: Slice, open: Open): Iterable<Chunk> {
    const [pages, split] = [this.stored.get(slice), remoteSplit(slice.split)]
    return pages !== undefined ? inOrder(pages) : split === undefined ? open() : this.resuming(split, open)
  }

  *run(program: Program, slice: Slice, task: Suspendable<void>): Suspendable<void> {
    try {
      this.environment.meter?.startTask(program.pipe)
      for (const source of remoteSources(program, slice)) {
        if (source.isPulled) yield* this.driving(pausesOf(this.storing(source)))
      }
      yield* this.driving(task)
      for (const sent of this.unsent.due(true)) yield unlessAborted(sent, this.signal)
    } catch (thrown) {
      throw blame(thrown, program.output.operator, slice.partition)
    } finally {
      this.stopper.abort(notYet)
    }
  }

  /** Reads a source to its end, for a function under which the task cannot be suspended. It gives only pauses. */
  private storing({ head, slice, split, open }: RemoteSource): Iterable<Chunk> {
    const { host, onWarning, meter, budget, spill } = this.environment
    const pages: Array<() => Page> = []
    const keep = (page: Page): void => {
      if (page.items.length > 0) pages.push((this.storedBytes += sizeOfPage(page)) > budget ? spill(page) : () => page)
    }
    const read = (context: TaskContext): Iterable<Page> => this.resuming(split, () => open(context))
    function* fill(context: TaskContext): Iterable<Chunk> {
      try {
        for (const page of read(context)) yield (keep(page), PAUSE)
      } catch (thrown) {
        pages.push(() => {
          throw thrown
        })
      }
    }
    this.stored.set(slice, pages)
    const context = { host, onWarning, partition: slice.partition, partitions: head.partitions }
    return meter?.source(head, context, fill) ?? fill(context)
  }

  private linkFor(split: Split, answers: Answers): Link {
    const { service, seen } = this.files
    const readers = Readers.of(answers, split, seen)
    const ask = (call: Call): unknown =>
      answers.ask(JSON.stringify(call), () => service.call({ signal: answers.signal }, call))
    return taskLink({ ask, open: (file) => readers.open(file), change: (call) => this.unsent.add(call) })
  }

  private *resuming(split: Split, open: Open): Iterable<Page> {
    const answers = new Answers(this.files.service)
    const link = this.linkFor(split, answers)
    /** Nothing, after a miss. */
    const pull = (pages: Iterator<Page, void>): IteratorResult<Page, void> | undefined => {
      try {
        const next = this.files.through(
          () => link,
          () => pages.next()
        )
        return answers.hasMissed ? undefined : next
      } catch (thrown) {
        if (answers.hasMissed) return undefined
        throw thrown
      }
    }
    let [pages, seen, given] = [pagesOf(open), 0, 0]
    try {
      for (let next = pull(pages); next?.done !== true; next = pull(pages)) {
        if (next !== undefined) {
          const { length } = next.value.items
          const repeated = Math.min(given - seen, length)
          given = Math.max(given, (seen += length))
          yield repeated === 0 ? next.value : repeated === length ? PAUSE : partOf(next.value, repeated, length)
        }
        // The task has not waited, and never will.
        if (next === undefined && this.awaited !== undefined) throw notYet
        this.awaited = answers.due()
        if (this.awaited !== undefined) yield PAUSE
        if (next !== undefined) continue
        pages.return()
        ;[pages, seen, answers.hasMissed] = [pagesOf(open), 0, false]
      }
    } finally {
      pages.return()
      answers.close()
    }
  }

  /** Passes the pauses of some work on, and waits at them for its reads and its writes. */
  private *driving(work: Suspendable<void>): Suspendable<void> {
    const link = taskLink({ change: (call) => this.unsent.add(call) })
    const resume = (how: () => ReturnType<typeof work.next>): ReturnType<typeof how> =>
      this.files.through(() => link, how)
    for (let next = resume(() => work.next()); next.done !== true;) {
      let value: unknown
      try {
        value = yield next.value
        const { awaited } = this
        this.awaited = undefined
        for (const due of [awaited ?? [], ...this.unsent.due(false)].flat()) yield unlessAborted(due, this.signal)
      } catch (thrown) {
        next = resume(() => work.throw(thrown))
        continue
      }
      next = resume(() => work.next(value))
    }
  }
}
