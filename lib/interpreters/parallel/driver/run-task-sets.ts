/**
 * Runs the stages of a job side by side, each once those that it reads are through. Tasks have the rank in which one
 * thread would run them. A task that goes wrong stops only those of a later rank, so that timing never decides which
 * failure is reported.
 */
import type { Stage } from '../../../engine/planning/planner.js'
import type { TaskSet } from '../../../engine/planning/schedule.js'
import type { Done } from '../protocol.js'
import { BatchQueue, type Range } from './batches.js'

interface Runner {
  readonly workers: number
  /** The bytes that each task reads, as far as that is known. */
  readonly sizesOf: (tasks: TaskSet) => ReadonlyArray<number>
  /** Runs the first task, and perhaps more. Gives `undefined` if it cannot be finished in this pass. */
  readonly perform: (batch: TaskSet, signal: AbortSignal) => Promise<Done | undefined>
  /** The batch that starts with the task at this place is about to be performed. */
  readonly onStart?: (tasks: TaskSet, place: number) => void
  readonly onFinished: (tasks: TaskSet) => void
}

/** Settles when no task is running, and throws what the first to go wrong threw. Tasks can be left for another pass. */
export const runTaskSets = async (
  taskSets: ReadonlyArray<TaskSet>,
  signal: AbortSignal,
  { workers, sizesOf, perform, onStart, onFinished }: Runner
): Promise<void> => {
  const running = new Map<number, AbortController>()
  let firstUnfinished: { readonly rank: number; readonly failure?: { readonly thrown: unknown } } | undefined

  const stopAfter = (rank: number): void =>
    running.forEach((controller, other) => {
      if (other > rank) controller.abort()
    })
  const stopAll = (): void => stopAfter(-1)
  const isWanted = (rank: number): boolean => !signal.aborted && rank < (firstUnfinished?.rank ?? Infinity)

  const runBatch = async (batch: TaskSet, rank: number): Promise<Done | undefined> => {
    const controller = new AbortController()
    running.set(rank, controller)
    try {
      const done = await perform(batch, controller.signal)
      if (done === undefined && isWanted(rank)) firstUnfinished = { rank }
      return done
    } catch (thrown) {
      if (isWanted(rank)) firstUnfinished = { rank, failure: { thrown } }
      stopAfter(rank)
      return undefined
    } finally {
      running.delete(rank)
    }
  }

  const runStage = async (tasks: TaskSet, firstRank: number): Promise<void> => {
    const { stage, partitions } = tasks
    if (!isWanted(firstRank)) return
    const queue = new BatchQueue(sizesOf(tasks), workers, stage.program.fastPaths.taskBatches)
    await new Promise<void>((resolve) => {
      let active = 0
      const start = async (range: Range): Promise<void> => {
        active++
        onStart?.(tasks, range[0])
        const done = await runBatch({ stage, partitions: partitions.slice(...range) }, firstRank + range[0])
        if (done !== undefined) queue.finished(range, done.tasks, done.milliseconds)
        active--
        startMore()
      }
      const startMore = (): void => {
        for (let range; active < workers && (range = queue.take()) !== undefined;) {
          if (isWanted(firstRank + range[0])) void start(range)
        }
        if (active === 0) resolve()
      }
      startMore()
    })
    if (isWanted(firstRank + partitions.length - 1)) onFinished(tasks)
  }

  const finished = new Map<Stage, Promise<void>>()
  let ranks = 0
  for (const tasks of taskSets) {
    const firstRank = ranks
    const inputs = [...tasks.stage.inputs.values()].flatMap((input) => finished.get(input) ?? [])
    finished.set(
      tasks.stage,
      Promise.all(inputs).then(() => runStage(tasks, firstRank))
    )
    ranks += tasks.partitions.length
  }
  signal.addEventListener('abort', stopAll)
  await Promise.all(finished.values())
  signal.removeEventListener('abort', stopAll)
  signal.throwIfAborted()
  if (firstUnfinished?.failure !== undefined) throw firstUnfinished.failure.thrown
}
