/**
 * A cache on workers or on disk gives copies of its records. It must show only as time saved, so a job that would
 * tell those copies from the originals computes the records again.
 */
import type { Job } from '../algebra/driver.js'
import { fold } from '../algebra/fold.js'
import type { Placed } from '../algebra/placement.js'
import { sourceOfCompared } from '../closures/identity.js'
import type { Planner, Stage } from '../engine/planning/planner.js'
import type { TaskSet } from '../engine/planning/schedule.js'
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
const variants = new WeakMap<Stage, WeakMap<Placed, Placed>>()

/**
 * The job without a cache whose copies `reader` would notice, if there is one. With `hasOwnSplits`, tasks read the very
 * elements of a collection.
 */
export const withoutObservedCache = (
  job: Job,
  reader: Stage,
  planner: Planner,
  hasOwnSplits: boolean
): Job | undefined => {
  const caches = cachesReadBy(reader)
  const cache =
    caches.length === 0 ? undefined : sourceOfCompared(reader.program, caches, (one) => contentOf(one, hasOwnSplits))
  if (cache === undefined) return undefined
  const known = variants.get(cache) ?? new WeakMap<Placed, Placed>()
  variants.set(cache, known)
  const without = (node: Placed, parents: ReadonlyArray<Placed>): Placed => {
    if (planner.cacheOf(node) === cache) return parents[0]
    return parents.every((parent, i) => parent === node.parents[i]) ? node : { ...node, parents }
  }
  return { ...job, plan: fold(job.plan, without, known) }
}

/** Plans a job for workers, where every cache gives copies. `needs` adds the earlier stages that have to run. */
export const planForWorkers = (
  job: Job,
  planner: Planner,
  needs: (last: TaskSet) => ReadonlyArray<TaskSet>
): ReadonlyArray<TaskSet> => {
  const taskSets = needs({ stage: planner.plan(job), partitions: job.partitions })
  for (const { stage } of taskSets) {
    const other = withoutObservedCache(job, stage, planner, false)
    if (other !== undefined) return planForWorkers(other, planner, needs)
  }
  return taskSets
}
