const MAKE_IN_TASK = 'Make it inside mapPartitions, or name the function with Closure.fromModule.'
const NAME_IT = 'Name the function with Closure.fromModule. Or, if a library made it, make it inside your function.'

/** Why one value cannot travel. The traversal adds the operator and the path. */
export class Unserializable extends Error {
  constructor(
    /** Completes "your function captures `x`, …". */
    readonly what: string,
    readonly advice = what.startsWith('a function') ? NAME_IT : MAKE_IN_TASK,
    options?: ErrorOptions
  ) {
    super(what, options)
  }
}
