/** The laws of the algebra as data, and checkers for interpreters and for your own aggregations. Needs `fast-check`. */
export { laws } from './catalogue/index.js'
export { type NonLaw, nonLaws } from './catalogue/non-laws.js'
export { type AggregationOptions, checkAggregate, checkReduce, type Partitionings } from './kit/aggregation.js'
export type { Arbitrary, Elements } from './kit/arbitrary.js'
export { arbitraryOf, type Codec } from './kit/codecs.js'
export { closeTo, sameBag, sameBagCloseTo } from './kit/equality.js'
export {
  checkEquivalent,
  checkJob,
  type ElementsOf,
  type EquivalenceOptions,
  type JobOf,
  type JobOptions
} from './kit/job.js'
export type { JobCounterexample, Layouts } from './kit/jobs/properties.js'
export { checkInterpreter, checkLaw, type Interpreter, type InterpreterOptions, type LawOptions } from './kit/check.js'
export type { Counterexample, SearchOptions } from './kit/counterexample.js'
export type { Equality, Law } from './kit/law.js'
