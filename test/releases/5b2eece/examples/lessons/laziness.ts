import { pipe } from 'fp-ts/lib/function.js'
import { type Action, Lazy, RDD, Strict } from 'rdd-ts'
import { claim, type Lesson, stepsOf, traced } from './kit.js'

/** Two maps over 1 to 4 that say when they are called. */
const noisy = (log: (call: string) => void): RDD.RDD<number> =>
  pipe(
    RDD.parallelize([1, 2, 3, 4], 2),
    RDD.map((n) => (log(`f${n}`), n)),
    RDD.map((n) => (log(`g${n}`), n))
  )

const callsOf = (use: (rdd: RDD.RDD<number>) => unknown): string => {
  const calls: Array<string> = []
  use(noisy((call) => calls.push(call)))
  return calls.join(' ')
}

const first: (rdd: RDD.RDD<number>) => Action.Action<ReadonlyArray<number>> = RDD.take(1)

export const laziness: Lesson = {
  title: 'Strict against lazy',
  introduction:
    'An RDD describes work, and an interpreter chooses the order. Here map f and then map g log their calls on the ' +
    'numbers 1 to 4. The trace is that of take(1).',
  run: () => {
    const { trace } = traced(first(noisy(() => undefined)))
    return {
      trace,
      claims: [
        claim('Building the RDD and its action calls nothing.', callsOf(RDD.collect), ''),
        claim(
          'Strict finishes f before it starts g.',
          callsOf((rdd) => Strict.unsafeRun(RDD.collect(rdd))),
          'f1 f2 f3 f4 g1 g2 g3 g4'
        ),
        claim(
          'Lazy takes each element through both.',
          callsOf((rdd) => Lazy.unsafeRun(RDD.collect(rdd))),
          'f1 g1 f2 g2 f3 g3 f4 g4'
        ),
        claim(
          'So for take(1), Lazy stops after one element.',
          callsOf((rdd) => Lazy.unsafeRun(first(rdd))),
          'f1 g1'
        ),
        claim(
          'The first partition is left halfway, and the second is never read.',
          stepsOf(trace, 'parallelize')[0].partitions.map(({ status }) => status),
          ['stopped', 'unread']
        )
      ]
    }
  }
}
