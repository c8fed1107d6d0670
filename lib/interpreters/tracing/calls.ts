/** Records the calls of a user's functions, by putting recording ones in their place. */
import * as O from 'fp-ts/lib/Option.js'
import type { Operator } from '../../algebra/node.js'
import { fromRecipe, recipeOf } from '../../support/portable.js'
import { isObject } from '../../support/realm.js'
import { functionsOf, hasFunctions, isMagma, nameOf } from '../../trace/code.js'
import { show } from '../../trace/show.js'
import type { FunctionCall } from '../../trace/trace.js'
import type { JobContext } from './context.js'
import { type Origin, Origins } from './lineage.js'
import type { Recorder } from './logs.js'
import type { Stream } from './streams.js'

/** A partition keeps the text of this many calls for each record that it keeps. */
const CALLS_PER_RECORD = 10

type Arguments = ReadonlyArray<unknown>

type Interceptor = (name: string, args: Arguments, call: () => unknown) => unknown

/**
 * A node's function, with each of the user's functions in it intercepted. The library's wrappers, such as the one that
 * applies `f` to the value of a pair, are made again from their recipes.
 */
const intercepted = (value: unknown, operator: Operator, intercept: Interceptor): unknown => {
  if (!isObject(value)) return value
  const own = functionsOf(operator).find((each) => each.value === value)
  if (own !== undefined && typeof value === 'function')
    return function (this: unknown, ...args: Arguments): unknown {
      return intercept(own.name, args, () => Reflect.apply(value, this, args))
    }
  const recipe = recipeOf(value)
  if (own !== undefined && isMagma(value)) {
    const concat = (a: unknown, b: unknown): unknown => intercept(own.name, [a, b], () => value.concat(a, b))
    return Object.defineProperties({ concat }, { empty: { get: (): unknown => Reflect.get(value, 'empty') } })
  }
  if (recipe === undefined) return value
  const args = recipe.args.map((arg) => intercepted(arg, operator, intercept))
  return args.every((arg, i) => Object.is(arg, recipe.args[i])) ? value : fromRecipe({ name: recipe.name, args })
}

/** Makes a call, and tells of it even if it throws. The arguments are shown first, since the call may change them. */
const recorded = (
  recorder: Recorder,
  name: string,
  args: Arguments,
  call: () => unknown,
  keep: (call: FunctionCall) => void
): unknown => {
  const start = { id: recorder.nextCall(), name, arguments: args.map(show) }
  let result: O.Option<string> = O.none
  try {
    const value = call()
    result = O.some(show(value))
    return value
  } finally {
    keep({ ...start, result })
  }
}

/** Watches the functions that one computation of one partition calls. */
export class CallWatcher {
  private made = 0
  private unclaimed = new Origins()

  constructor(
    private readonly stream: Stream,
    private readonly job: JobContext
  ) {}

  watch<F>(f: F): F {
    const { operator } = this.stream.node
    if (!hasFunctions(operator)) return f
    return intercepted(f, operator, (name, args, call) => this.intercept(name, args, call)) as F
  }

  /** An origin, with the calls since this was last asked. */
  claim(origin: Origin): Origin {
    const { unclaimed } = this
    if (unclaimed.calls.length + unclaimed.callsCut === 0) return origin
    this.unclaimed = new Origins()
    return new Origins().add(origin).add(unclaimed)
  }

  /** Forgets the calls that made no record. */
  discard(): void {
    this.unclaimed = new Origins()
  }

  private intercept(name: string, args: Arguments, call: () => unknown): unknown {
    const { node, partition } = this.stream
    const { log, purity } = this.job
    const kept = log.recorder.recordsPerPartition
    const position = this.made++
    const stepCalls = log.calls(node)
    const snapshots = purity.snapshots(node, args)
    stepCalls.count++
    if (position >= kept * CALLS_PER_RECORD) this.unclaimed.callsCut++
    const result =
      position >= kept * CALLS_PER_RECORD
        ? call()
        : recorded(log.recorder, name, args, call, (made) => {
            this.unclaimed.add({ ids: [], cut: 0, calls: [made] })
            if (position < kept && stepCalls.first.length < kept * CALLS_PER_RECORD) stepCalls.first.push(made)
          })
    purity.compare(node, partition, snapshots)
    return result
  }
}

/** The function with which the driver merges partial results, recording its calls. */
export const watchedMerge =
  <B>(
    recorder: Recorder,
    operator: Operator,
    merge: (left: B, right: B) => B,
    calls: { count: number; readonly first: Array<FunctionCall> }
  ) =>
  (left: B, right: B): B =>
    calls.count++ < recorder.recordsPerPartition
      ? (recorded(
          recorder,
          nameOf(operator, merge),
          [left, right],
          () => merge(left, right),
          (made) => calls.first.push(made)
        ) as B)
      : merge(left, right)
