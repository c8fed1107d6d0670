/** Notices a promise that stands in for a value, before an action runs and in its result. No loop of a task pays. */
import * as Action from '../../algebra/action.js'
import { unawaited } from '../../algebra/elements.js'
import { blame } from '../../algebra/error.js'
import { parentsFirst } from '../../algebra/fold.js'
import { functionsOf, isNode, type Node, type Operator, type RDD } from '../../algebra/node.js'
import { isPromise } from '../../support/describe.js'
import { recipeOf } from '../../support/portable.js'
import { fieldOf, partsOf, someWithin } from '../../support/parts.js'
import { isObject } from '../../support/realm.js'
import { isPlaced } from '../../algebra/placement.js'

/** Where an `Ord`, a `Semigroup` and an aggregator have their functions. */
const METHODS = ['compare', 'concat', 'prepare', 'present', 'monoid']

/** Looks through the library's own wrappers, at what they were made from. */
const holdsAsync = (value: unknown): boolean => {
  if (!isObject(value)) return false
  if (Object.prototype.toString.call(value) === '[object AsyncFunction]') return true
  const inside = recipeOf(value)?.args ?? METHODS.map((name) => fieldOf(value, name))
  return inside.some(holdsAsync)
}

const refuseAsync = (operator: Operator, functions: ReadonlyArray<unknown>): void => {
  if (functions.some(holdsAsync)) throw blame(unawaited('your function is async, and so returns a promise'), operator)
}

export const refusingAsync = (operator: Operator, f: unknown): Action.Action<void> =>
  Action.effect(() => refuseAsync(operator, [f]))

const checked = new WeakSet<Node>()

/** An operator that awaits may be handed promises. */
export const refusingAsyncIn = (rdd: RDD<unknown>): Action.Action<void> =>
  Action.effect(() => {
    if (!isNode(rdd)) return
    for (const node of parentsFirst<Node>(
      rdd,
      (each) => checked.has(each) || isPlaced(each) || each._tag === 'Await'
    )) {
      if (node._tag !== 'Source') refuseAsync(node.operator, functionsOf(node))
      checked.add(node)
    }
  })

/** Every element of a result is searched this deep. */
const DEEPEST = 6

export const withoutPromises = <A>(rdd: RDD<unknown>, body: Action.Action<A>): Action.Action<A> =>
  Action.map(Action.all([refusingAsyncIn(rdd), body] as const), ([, result]) => {
    if (someWithin(result, isPromise, partsOf, DEEPEST)) throw unawaited('the result holds a promise')
    return result
  })
