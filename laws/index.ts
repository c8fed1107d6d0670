/** Checkers for your own jobs, aggregations and interpreters, and the laws of the algebra as data. Needs `fast-check`. */
export { laws } from './catalogue/index.js'
export { type NonLaw, nonLaws } from './catalogue/non-laws.js'
export {
  type AggregationOptions,
  aggregatorLaws,
  checkAggregate,
  checkAggregator,
  checkCombineByKey,
  checkMonoid,
  checkReduce,
  monoidLaws
} from './kit/aggregation.js'
export type { Partitionings } from './kit/aggregations/properties.js'
export type { Arbitrary, Elements } from './kit/arbitrary.js'
export { assertHolds, type LawTest } from './kit/assert.js'
export {
  checkInterpreter,
  checkLaw,
  type Interpreter,
  interpreterLaws,
  type InterpreterOptions,
  type LawOptions
} from './kit/check.js'
export { arbitraryOf, type Codec } from './kit/codecs.js'
export type { Counterexample, SearchOptions } from './kit/counterexample.js'
export { closeTo, sameBag, sameBagCloseTo } from './kit/equality.js'
export {
  checkEquivalent,
  checkJob,
  counterexampleToHtml,
  type ElementsOf,
  type EquivalenceOptions,
  type JobOf,
  type JobOptions
} from './kit/job.js'
export type { JobCounterexample, Layouts } from './kit/jobs/compare.js'
export { checkKey, checkOrd, checkPartitioner } from './kit/keys.js'
export type { Equality, Law } from './kit/law.js'
