/** The laws of the algebra as data, and checkers for interpreters and for your own aggregations. Needs `fast-check`. */
export { laws } from './catalogue/index.js'
export { type NonLaw, nonLaws } from './catalogue/non-laws.js'
export { type AggregationOptions, checkAggregate, checkReduce, type Partitionings } from './kit/aggregation.js'
export type { Arbitrary } from './kit/arbitrary.js'
export { checkInterpreter, checkLaw, type Interpreter, type InterpreterOptions, type LawOptions } from './kit/check.js'
export type { Counterexample, SearchOptions } from './kit/counterexample.js'
export type { Equality, Law } from './kit/law.js'
