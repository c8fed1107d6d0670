/** What the lessons are made of. */
import * as E from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import { type Action, RddError, Trace, Tracing } from 'rdd-ts'

/** A sentence, with the evidence for it: what the lesson expects, and what this run gave. */
export interface Claim {
  readonly text: string
  readonly expected: unknown
  readonly actual: unknown
}

export interface Lesson {
  readonly title: string
  readonly introduction: string
  readonly run: () => { readonly trace: Trace.Trace; readonly claims: ReadonlyArray<Claim> }
}

export const claim = <A>(text: string, actual: A, expected: NoInfer<A>): Claim => ({ text, expected, actual })

export const traced = <A>(action: Action.Action<A>): { readonly value: A; readonly trace: Trace.Trace } => {
  const { result, trace } = Tracing.run(action)()
  if (E.isLeft(result)) throw new RddError.RddException(result.left)
  return { value: result.right, trace }
}

/** The steps of an operator, in the order in which they ran. */
export const stepsOf = (trace: Trace.Trace, operator: string): ReadonlyArray<Trace.Step> =>
  Trace.steps(trace).filter((step) => step.operator === operator)

/** Partitions on one line, with `|` between them. */
export const layout = (partitions: ReadonlyArray<Trace.Sample>): string =>
  partitions.map(({ records }) => records.map(({ text }) => text).join(' ') || '(empty)').join(' | ')

export const shuffleOf = ({ operator, shuffle }: Trace.Step): Trace.Shuffle => {
  if (O.isNone(shuffle)) throw new Error(`${operator} has no shuffle`)
  return shuffle.value
}

/** How many records a step wrote to its shuffle. */
export const sentBy = ({ shuffle }: Trace.Step): number => (O.isSome(shuffle) ? Trace.traffic(shuffle.value).sent : 0)
