/** The first elements of a dataset, by as little work as will do. */
import * as Action from '../../algebra/action.js'
import type { Operator, RDD } from '../../algebra/node.js'
import { concatAll } from '../../support/runs.js'
import { microBatchesOf } from './micro-batches.js'
import { indices } from './slices.js'

const SCAN_GROWTH = 4

/** Scans one partition, then as many more as the yield so far suggests, as Spark does. */
const firstElements = <A>(op: Operator, rdd: RDD<A>, n: number): Action.Action<ReadonlyArray<A>> =>
  Action.flatMap(Action.input(rdd, n), (input) => {
    const { partitions } = input
    const scan = (found: ReadonlyArray<A>, scanned: number): Action.Action<ReadonlyArray<A>> => {
      const missing = n - found.length
      if (missing <= 0 || scanned >= partitions) return Action.of(found.slice(0, Math.max(n, 0)))
      const estimate = Math.ceil((1.5 * missing * scanned) / found.length)
      const end = Math.min(partitions, scanned === 0 ? 1 : scanned + Math.min(estimate, SCAN_GROWTH * scanned))
      return Action.flatMap(Action.job(op, input, indices(scanned, end), missing), (parts) =>
        scan(concatAll([found, ...parts]), end)
      )
    }
    return scan([], 0)
  })

export const taken = <A>(op: Operator, rdd: RDD<A>, n: number): Action.Action<ReadonlyArray<A>> =>
  Action.flatMap(Action.unit, () => {
    const next = microBatchesOf(rdd)
    if (next === undefined) return firstElements(op, rdd, n)
    const rest = (found: ReadonlyArray<A>): Action.Action<ReadonlyArray<A>> =>
      found.length >= n
        ? Action.of(found)
        : Action.flatMap(next(n - found.length), (batch) =>
            batch === undefined
              ? Action.of(found)
              : Action.flatMap(firstElements(op, batch, n - found.length), (more) => rest(found.concat(more)))
          )
    return rest([])
  })
