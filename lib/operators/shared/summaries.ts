/** Runs an `Aggregator` under the name of any operator. */
import * as Action from '../../algebra/action.js'
import { addingTo, type Aggregator, parts } from '../../algebra/aggregator.js'
import * as Build from '../../algebra/build.js'
import type { Operator, Pair, RDD } from '../../algebra/node.js'
import { onValue } from '../../algebra/pair-functions.js'
import { aggregating } from './combiners.js'
import { concatOf } from './functions.js'
import { aggregated } from './jobs.js'
import { byDefaultRule, type ShuffleOptions } from './routes.js'

export const summarised = <A, B>(op: Operator, rdd: RDD<A>, aggregator: Aggregator<A, B>): Action.Action<B> => {
  const { monoid, present } = parts(aggregator)
  return Action.map(aggregated(op, rdd, monoid.empty, addingTo(parts(aggregator)), concatOf(monoid)), present)
}

export const summarisedByKey = <K, V, B>(
  op: Operator,
  rdd: RDD<Pair<K, V>>,
  aggregator: Aggregator<V, B>,
  options: ShuffleOptions<never>
): RDD<Pair<K, B>> => {
  const { monoid, present } = parts(aggregator)
  const combiner = aggregating(monoid.empty, addingTo(parts(aggregator)), concatOf(monoid))
  return Build.map(op, Build.combine(op, rdd, byDefaultRule(options), combiner), onValue(present), true)
}
