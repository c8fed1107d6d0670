import { pipe } from 'fp-ts/lib/function.js'
import { Action, RDD, Trace } from 'rdd-ts'
import { claim, type Lesson, stepsOf, traced } from './kit.js'

const squares = (): RDD.RDD<number> =>
  pipe(
    RDD.range(1, 5, { partitions: 2 }),
    RDD.map((n) => n * n)
  )

const twice = (rdd: RDD.RDD<number>): Action.Action<ReadonlyArray<number>> =>
  Action.sequenceArray([RDD.count(rdd), RDD.sum(rdd)])

const program = Action.sequenceArray([twice(squares()), twice(RDD.cache(squares()))])

export const reuse: Lesson = {
  title: 'Recomputing and caching',
  introduction:
    'An RDD is a recipe and holds no data. Here one is counted and then added up: in jobs 1 and 2 as it is, and in ' +
    'jobs 3 and 4 behind cache.',
  run: () => {
    const { value, trace } = traced(program)
    const jobsWithMap = trace.jobs.filter((job) => stepsOf({ ...trace, jobs: [job] }, 'map').length > 0)
    return {
      trace,
      claims: [
        claim('A cache changes no result.', value, [
          [4, 30],
          [4, 30]
        ]),
        claim(
          'The map runs in every job but the last.',
          jobsWithMap.map(({ id }) => id),
          [1, 2, 3]
        ),
        claim(
          'That one reads both partitions from the cache.',
          stepsOf(trace, 'cache')[1].partitions.map(({ status }) => status),
          ['cached', 'cached']
        ),
        claim(
          'Trace.advice points at the step to cache.',
          Trace.advice(trace).map(({ _tag, step }) => `${_tag} #${step}`),
          ['Recomputed #2']
        )
      ]
    }
  }
}
