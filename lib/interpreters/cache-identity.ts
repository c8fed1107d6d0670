/**
 * A cache on workers or on disk gives copies of its records. It must show only as time saved, so a job that would
 * tell those copies from the originals computes the records again. Where that could repeat an effect, it gets a warning.
 */
import type { Job } from '../algebra/driver.js'
import { fold, parentsFirst } from '../algebra/fold.js'
import type { Placed } from '../algebra/placement.js'
import { comparisonsIn } from '../closures/identity.js'
import type { Planner, Stage } from '../engine/planning/planner.js'
import type { TaskSet } from '../engine/planning/schedule.js'
import { mayHaveEffects } from '../optimizer/index.js'
import { withParents } from '../optimizer/lower.js'
import { groupedBy } from '../support/groups.js'
import { getOrInsert } from '../support/once.js'
import { upTo } from '../support/runs.js'

export { searchWarningsIn } from '../closures/identity.js'

const cachesReadBy = ({ inputs }: Stage): ReadonlyArray<Stage> => [...inputs.values()].filter(({ isCache }) => isCache)

/** All that the records of a cache can be made of. A shuffle is no way through, as in Spark. */
const contentOf = (cache: Stage, hasOwnSplits: boolean): unknown => {
  const stages = new Set([cache])
  for (const stage of stages) for (const earlier of cachesReadBy(stage)) stages.add(earlier)
  return Array.from(stages, ({ program, partitions, slice }) => [
    program,
    hasOwnSplits ? upTo(partitions).map(slice) : []
  ])
}

/** For each cache, the nodes without it. They are kept so that later jobs find what they have stored. */
const variants = new WeakMap<Placed, WeakMap<Placed, Placed>>()

const without = (cache: Placed, plan: Placed): Placed =>
  fold<Placed, Placed>(
    plan,
    (node, parents) => (node === cache ? parents[0] : (withParents(node, parents) as Placed)),
    getOrInsert(variants, cache, () => new WeakMap())
  )

/** What an interpreter knows of its stages. */
export interface Planning {
  readonly planner: Planner
  /** Adds the earlier stages that still have to run. */
  readonly needs: (last: TaskSet) => ReadonlyArray<TaskSet>
  /** Tasks read the very elements of a collection. */
  readonly hasOwnSplits?: boolean
}

const tasksOf = (job: Job, { planner, needs }: Planning): ReadonlyArray<TaskSet> =>
  needs({ stage: planner.plan(job), partitions: job.partitions })

/** All stages after a cache are new without it, also those that have run, whose effects would then be repeated. */
const repeatsStage = (job: Job, other: Job, planning: Planning): boolean => {
  const [due, wanted] = [job, other].map((one) =>
    groupedBy(tasksOf(one, planning), ({ stage }) => stage.program.output.operator)
  )
  return [...wanted].some(([operator, { length }]) => length > (due.get(operator)?.length ?? 0))
}

/** The job without a cache whose copies `reader` would notice, if there is one. */
export const withoutObservedCache = (job: Job, reader: Stage, planning: Planning): Job | undefined => {
  const { planner, hasOwnSplits = false } = planning
  const caches = cachesReadBy(reader)
  if (caches.length === 0) return undefined
  for (const { source, warnings } of comparisonsIn(reader.program, caches, (one) => contentOf(one, hasOwnSplits))) {
    const cache = parentsFirst(job.plan, () => false).find((node) => planner.cacheOf(node) === source) as Placed
    const other = { ...job, plan: without(cache, job.plan) }
    if (!mayHaveEffects(cache.parents[0]) && !repeatsStage(job, other, planning)) return other
    for (const { message } of warnings) job.onWarning?.(message)
  }
  return undefined
}

/** Plans a job for workers, where every cache gives copies. */
export const planForWorkers = (job: Job, planning: Planning): ReadonlyArray<TaskSet> => {
  const taskSets = tasksOf(job, planning)
  for (const { stage } of taskSets) {
    const other = withoutObservedCache(job, stage, planning)
    if (other !== undefined) return planForWorkers(other, planning)
  }
  return taskSets
}
