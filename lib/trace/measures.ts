/** Totals that are read off a trace. */
import { invalidArgument, RddException } from '../algebra/error.js'
import { describe } from '../support/describe.js'
import { isObject } from '../support/realm.js'
import type { Job, Shuffle, Step, Trace } from './trace.js'

export const sum = <A>(as: ReadonlyArray<A>, amount: (a: A, index: number) => number): number =>
  as.reduce((total, a, index) => total + amount(a, index), 0)

export const total = (samples: ReadonlyArray<{ readonly count: number }>): number => sum(samples, ({ count }) => count)

export const stepsOf = (job: Job): ReadonlyArray<Step> => job.stages.flatMap((stage) => stage.steps)

const has = (value: unknown, field: string): boolean => isObject(value) && field in value

const mistakeIn = (value: unknown): string => {
  if (has(value, 'trace')) return 'the { result, trace } of a run. Pass its `.trace`'
  if (typeof value === 'function') return 'a function. Run the IO first, as in `Tracing.run(action)().trace`'
  return `${describe(value)}. Get one with \`Tracing.run(action)().trace\``
}

/** Throws unless the value is a trace. Plain JavaScript has no compiler to say so. */
export const requireTrace = (value: unknown): void => {
  if (['jobs', 'result', 'error'].every((field) => has(value, field))) return
  throw new RddException(invalidArgument(`expected a Trace, but got ${mistakeIn(value)}.`).error)
}

/** The steps of all jobs, in the order of their ids. */
export const steps = (trace: Trace): ReadonlyArray<Step> => {
  requireTrace(trace)
  return trace.jobs.flatMap(stepsOf)
}

export type StepOf = (id: number) => Step

export const stepFinder = (all: ReadonlyArray<Step>): StepOf => {
  const byId = new Map(all.map((step) => [step.id, step]))
  return (id) => byId.get(id) as Step
}

/** The records of one shuffle, counted. */
export interface Traffic {
  /** Records before map-side combining. */
  readonly read: number
  /** Records written to the shuffle. */
  readonly sent: number
  /** Those among them that went to a partition with another index. */
  readonly crossed: number
}

/** How many records a shuffle moved. A side that was skipped adds nothing. */
export const traffic = ({ sides }: Pick<Shuffle, 'sides'>): Traffic => {
  const moved = sides.filter((side) => !side.skipped)
  return {
    read: sum(moved, ({ outboxes }) => sum(outboxes, ({ read }) => read)),
    sent: sum(moved, ({ outboxes }) => total(outboxes)),
    crossed: sum(moved, ({ outboxes }) =>
      sum(outboxes, ({ destinations }, from) => total(destinations.filter(({ partition }) => partition !== from)))
    )
  }
}
