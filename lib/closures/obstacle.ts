const MAKE_IT_THERE = 'Make it inside mapPartitions, or name the function with Closure.fromModule.'

/** Why one value cannot travel. The walk adds the operator and the path. */
export class Obstacle extends Error {
  constructor(
    /** Completes "your function captures `x`, …". */
    readonly what: string,
    readonly cure = what.startsWith('a function') ? 'Name the function with Closure.fromModule.' : MAKE_IT_THERE
  ) {
    super(what)
  }
}
