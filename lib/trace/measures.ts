/** Totals that are read off a trace. */
import { requireTrace } from './require.js'
import type { Job, Shuffle, Step, Trace } from './trace.js'

export const sum = <A>(as: ReadonlyArray<A>, amount: (a: A, index: number) => number): number =>
  as.reduce((total, a, index) => total + amount(a, index), 0)

export const total = (samples: ReadonlyArray<{ readonly count: number }>): number => sum(samples, ({ count }) => count)

const stepsOf = (job: Job): ReadonlyArray<Step> => job.stages.flatMap((stage) => stage.steps)

/** The steps of all jobs, in the order of their ids. */
export const steps = (trace: Trace): ReadonlyArray<Step> => {
  requireTrace(trace)
  return trace.jobs.flatMap(stepsOf)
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
