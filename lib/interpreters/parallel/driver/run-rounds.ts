/**
 * Runs rounds side by side, each once those that it reads are through. Tasks have the rank in which one thread would
 * run them. A task that goes wrong stops only those of a later rank, so that timing never decides which failure is
 * reported.
 */
import type { Pipe } from '../../../engine/contract.js'
import type { Stage } from '../../../engine/planner.js'
import type { Round } from '../../../engine/schedule.js'

/** Gives `false` if the task cannot be finished in this pass. */
export type Perform = (stage: Stage, partition: number, signal: AbortSignal) => Promise<boolean>

const stagesRead = ({ head }: Pipe): ReadonlyArray<number> =>
  head._tag === 'Blocks' ? [head.stage] : head.pipes.flatMap(stagesRead)

/** Settles when no task is running. Gives whether all are done, or throws what the first to go wrong threw. */
export const runRounds = async (
  rounds: ReadonlyArray<Round>,
  width: number,
  signal: AbortSignal,
  perform: Perform
): Promise<boolean> => {
  const running = new Map<number, AbortController>()
  let setback: { readonly rank: number; readonly failure?: { readonly thrown: unknown } } | undefined

  const stopAfter = (rank: number): void =>
    running.forEach((controller, other) => {
      if (other > rank) controller.abort()
    })
  const stopAll = (): void => stopAfter(-1)
  const isWanted = (rank: number): boolean => !signal.aborted && rank < (setback?.rank ?? Infinity)

  const runTask = async (stage: Stage, partition: number, rank: number): Promise<void> => {
    const controller = new AbortController()
    running.set(rank, controller)
    try {
      if (!(await perform(stage, partition, controller.signal)) && isWanted(rank)) setback = { rank }
    } catch (thrown) {
      if (isWanted(rank)) setback = { rank, failure: { thrown } }
      stopAfter(rank)
    } finally {
      running.delete(rank)
    }
  }

  const runRound = async ({ stage, partitions }: Round, firstRank: number): Promise<void> => {
    let next = 0
    const lane = async (): Promise<void> => {
      for (let i = next++; i < partitions.length && isWanted(firstRank + i); i = next++) {
        await runTask(stage, partitions[i], firstRank + i)
      }
    }
    await Promise.all(Array.from({ length: Math.min(width, partitions.length) }, lane))
  }

  const through = new Map<number, Promise<void>>()
  let ranks = 0
  for (const round of rounds) {
    const firstRank = ranks
    const inputs = stagesRead(round.stage.program.pipe).flatMap((id) => through.get(id) ?? [])
    through.set(
      round.stage.id,
      Promise.all(inputs).then(() => runRound(round, firstRank))
    )
    ranks += round.partitions.length
  }
  signal.addEventListener('abort', stopAll)
  await Promise.all(through.values())
  signal.removeEventListener('abort', stopAll)
  signal.throwIfAborted()
  if (setback?.failure !== undefined) throw setback.failure.thrown
  return setback === undefined
}
