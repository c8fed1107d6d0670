import * as O from 'fp-ts/lib/Option.js'
import type { Host } from './host.js'
import type { DriverContext, Node, Operator } from './node.js'
import type { Placed } from './placement.js'
import type { Optimizer } from './driver.js'

/** The options of every interpreter. */
export interface Options {
  /** Partitions where an operator is given no number. The default is the number of cores. */
  readonly defaultParallelism?: number
  /** Called with advice about a job that is probably a mistake. The default is `process.emitWarning`, or the console. */
  readonly onWarning?: (message: string) => void
}

/** Sees the driver's own work, for a trace. */
export interface DriverObserver {
  /** Called with the result of each of the library's actions. */
  readonly finished: (operator: Operator, value: unknown) => void
  /** Wraps the function that merges the results of partitions. */
  readonly merging: <B>(merge: (left: B, right: B) => B, zero: O.Option<B>) => (left: B, right: B) => B
}

/** What lasts for one run, or for one `withContext` block. */
export interface Session extends DriverContext {
  readonly canAwait: boolean
  readonly placed: WeakMap<Node, Placed>
  readonly optimizer?: Optimizer
  /** The summary of each partition that has passed an `observe`. */
  readonly observed: WeakMap<Operator, Map<number, unknown>>
  readonly observer?: DriverObserver
}

/** For one run, in which many tasks may have the same thing to say. */
export const eachOnce = (onWarning: (message: string) => void): ((message: string) => void) => {
  const said = new Set<string>()
  return (message) => {
    if (said.has(message)) return
    said.add(message)
    onWarning(message)
  }
}

export const openSession = (host: Host, { defaultParallelism, onWarning }: Options, canAwait: boolean): Session => ({
  host,
  canAwait,
  onWarning: onWarning && eachOnce(onWarning),
  parallelism: defaultParallelism ?? host.cores,
  defaultParallelism: O.fromNullable(defaultParallelism),
  placed: new WeakMap(),
  observed: new WeakMap()
})
