/** Notices a promise that stands in for a value, before an action runs and in its result. No loop of a task pays. */
import * as Action from '../../algebra/action.js'
import { unawaited } from '../../algebra/elements.js'
import { blame } from '../../algebra/error.js'
import { parentsFirst } from '../../algebra/fold.js'
import { callOf } from '../../algebra/locate.js'
import { isNode, type Node, type Operator, type RDD } from '../../algebra/node.js'
import { isPromise } from '../../support/describe.js'
import { isInstance, isObject, isPlainObject } from '../../support/realm.js'

const isAsync = (f: unknown): boolean => Object.prototype.toString.call(f) === '[object AsyncFunction]'

/** Where an `Ord`, a `Semigroup`, a partitioner and an aggregator have their functions. */
const METHODS = ['compare', 'concat', 'place', 'prepare', 'present']

const holdsAsync = (argument: unknown): boolean =>
  isAsync(argument) ||
  (isObject(argument) && METHODS.some((name) => isAsync(Object.getOwnPropertyDescriptor(argument, name)?.value)))

const refuseAsyncArguments = (operator: Operator): void => {
  if (operator.name.includes('Async') || callOf(operator)?.arguments.some(holdsAsync) !== true) return
  throw blame(unawaited('your function is async, and so returns a promise'), operator)
}

const checked = new WeakSet<Node>()

/** An operator that awaits may be handed promises. The argument of a source is data. */
const refuseAsyncFunctions = (root: Node): void => {
  for (const node of parentsFirst(root, (each) => checked.has(each) || each._tag === 'Await')) {
    if (node._tag !== 'Source') refuseAsyncArguments(node.operator)
    checked.add(node)
  }
}

/** How many values inside the elements of a result are looked at. Each element and each pair's value always is. */
const MOST_NESTED = 2000
const DEEPEST = 5

const partsOf = (value: object): Iterable<unknown> => {
  if (Array.isArray(value)) return value as ReadonlyArray<unknown>
  if (isInstance(value, Map) || isInstance(value, Set)) return value.values()
  // By descriptor, so that no getter runs.
  return isPlainObject(value) ? Object.values(Object.getOwnPropertyDescriptors(value)).map((d): unknown => d.value) : []
}

const holdsPromise = (result: unknown): boolean => {
  let left = MOST_NESTED
  const search = (value: unknown, depth: number): boolean => {
    if (typeof value !== 'object' || value === null) return false
    if (isPromise(value)) return true
    if (depth > 0 && (left <= 0 || depth > DEEPEST)) return Array.isArray(value) && isPromise(value[1])
    for (const part of partsOf(value)) {
      if (search(part, depth + 1)) return true
      if (--left <= 0 && depth > 0) break
    }
    return false
  }
  return search(result, 0)
}

/** These read no element, or await what they read. */
const INDIFFERENT = ['getNumPartitions', 'getPartitioner', 'unpersist', 'foreachPartitionAsync']

export const withoutPromises = <A>(op: Operator, rdd: RDD<unknown>, body: Action.Action<A>): Action.Action<A> => {
  if (INDIFFERENT.includes(op.name) || !isNode(rdd)) return body
  const before = Action.effect(() => {
    refuseAsyncFunctions(rdd)
    // Those of foreach get their own advice.
    if (!op.name.startsWith('foreach')) refuseAsyncArguments(op)
  })
  return Action.map(Action.all([before, body] as const), ([, result]) => {
    if (holdsPromise(result)) throw unawaited('the result holds a promise')
    return result
  })
}
