/** Finds the first operator at which two runs part. */
import * as E from 'fp-ts/lib/Either.js'
import { comparing, DEFAULT_TOLERANCE, equalAs, within } from '../equality.js'
import type { Observation, Output } from './observe.js'

type Agree = (left: Output, right: Output) => boolean

const elementsOf = ({ partitions }: Output): ReadonlyArray<unknown> => partitions.flat()

const roughly = comparing({ anyOrder: true, areClose: within(DEFAULT_TOLERANCE) })

/** From the most lenient. A difference in the order of a group matters only if nothing else differs. */
const comparisons: ReadonlyArray<(a: unknown, b: unknown) => boolean> = [roughly, (a, b) => equalAs('bag', a, b)]

const agreeing =
  (equals: (a: unknown, b: unknown) => boolean): Agree =>
  (left, right) => {
    try {
      return equals(elementsOf(left), elementsOf(right))
    } catch {
      // What cannot be compared cannot be blamed.
      return true
    }
  }

const lastAction = ({ jobs }: Observation): string => jobs.at(-1)?.operator ?? 'the action'

/** Follows the differences back from the actions, so that one which a later operator evens out is not blamed. */
const inOnePlan = (left: Observation, right: Observation, agree: Agree): string | undefined => {
  const differs = (output: Output): boolean => !agree(output, right.outputs[left.outputs.indexOf(output)])
  let culprit = left.jobs.flatMap(({ inputs }) => inputs).find(differs)
  for (let earlier = culprit; earlier !== undefined; earlier = earlier.inputs.find(differs)) culprit = earlier
  return culprit?.operator
}

/** What follows the last outputs that the two plans have in common. */
const inTwoPlans = (left: Observation, right: Observation): readonly [string, string] => {
  const agree = agreeing(comparisons[1])
  const common = left.outputs.flatMap((a, i) => right.outputs.flatMap((b, j) => (agree(a, b) ? [{ a, b, i, j }] : [])))
  const last = common.sort((x, y) => x.i + x.j - y.i - y.j).at(-1)
  const after = (run: Observation, output: Output | undefined): string =>
    run.outputs.find(({ inputs }) => output === undefined || inputs.includes(output))?.operator ?? lastAction(run)
  return [after(left, last?.a), after(right, last?.b)]
}

const failedAt = ({ result }: Observation): string | undefined => (E.isLeft(result) ? result.left.operator : undefined)

/** The operator in each run. */
export const divergence = (left: Observation, right: Observation): readonly [string, string] => {
  const failed = failedAt(left) ?? failedAt(right)
  if (failed !== undefined) return [failed, failed]
  const names = ({ outputs }: Observation): string => outputs.map(({ operator }) => operator).join()
  if (names(left) !== names(right)) return inTwoPlans(left, right)
  const found = comparisons.map((equals) => inOnePlan(left, right, agreeing(equals))).find(Boolean)
  return found === undefined ? [lastAction(left), lastAction(right)] : [found, found]
}
