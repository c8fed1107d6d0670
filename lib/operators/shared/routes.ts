/** How a shuffle picks its partitioner. */
import * as O from 'fp-ts/lib/Option.js'
import * as Action from '../../algebra/action.js'
import { expecting, partitionCountProblem, type Problem } from '../../support/arguments.js'
import type { Route } from '../../algebra/build.js'
import { invalidArgument } from '../../algebra/error.js'
import type { DriverContext, Layout } from '../../algebra/node.js'
import { type Known, optionsProblem } from '../../support/options.js'
import { hash, type Partitioner } from '../../algebra/partitioner.js'

/** Where a shuffle sends its keys. With neither field, Spark's default rule decides. */
export interface ShuffleOptions<K = unknown> {
  /** Hashes keys into this many partitions. */
  readonly partitions?: number
  readonly partitioner?: Partitioner<K>
}

const known: Known<ShuffleOptions> = { partitions: 'value', partitioner: 'value' }

const shuffleProblem = (options: ShuffleOptions<never>): Problem => {
  if ('_tag' in Object(options)) return 'a partitioner goes inside the options: { partitioner }.'
  const { partitions, partitioner } = { ...options }
  return (
    optionsProblem(options, known) ??
    partitionCountProblem(partitions) ??
    partitionCountProblem(partitioner?.partitions) ??
    expecting(
      partitioner === undefined || typeof partitioner.partitions === 'number',
      'the partitioner',
      'made by Partitioner.hash or Partitioner.make',
      partitioner
    ) ??
    expecting(
      partitioner === undefined || partitions === undefined || partitions === partitioner.partitions,
      'partitions',
      'left out when a partitioner is given',
      partitions
    )
  )
}

/** The partitioner that the user asked for, if any. It throws on bad options, so call it only during a run. */
export const requested = (options: ShuffleOptions<never>): Partitioner | undefined => {
  const problem = shuffleProblem(options)
  if (problem !== undefined) throw invalidArgument(problem)
  const { partitions, partitioner } = options
  return (partitioner as Partitioner | undefined) ?? (partitions === undefined ? undefined : hash(partitions))
}

/** Spark's rule: reuse the widest partitioner unless it is ten times too narrow. */
const defaultPartitioner = (parents: ReadonlyArray<Layout>, context: DriverContext): Partitioner => {
  const most = parents.reduce((count, parent) => Math.max(count, parent.partitions), 0)
  const wanted = O.toUndefined(context.defaultParallelism) ?? most
  const widest = parents
    .flatMap((parent) => (O.isSome(parent.partitioner) && parent.partitions > 0 ? [parent.partitioner.value] : []))
    .sort((a, b) => b.partitions - a.partitions)
    .at(0)
  return widest !== undefined && (Math.log10(most) - Math.log10(widest.partitions) < 1 || wanted <= widest.partitions)
    ? widest
    : hash(wanted)
}

export const byDefaultRule =
  (options: ShuffleOptions<never>): Route =>
  (parents, context) =>
    Action.of({ partitioner: requested(options) ?? defaultPartitioner(parents, context) })
