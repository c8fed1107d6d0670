/** Aggregations as values, for `RDD.aggregateWith` and `RDD.aggregateByKeyWith`. */
export type { Aggregator } from './algebra/aggregator.js'
export * from './operators/aggregators.js'
export { approxDistinct, approxQuantiles, top } from './operators/sketches/aggregators.js'
