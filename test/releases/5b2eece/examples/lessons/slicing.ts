import { pipe } from 'fp-ts/lib/function.js'
import { Action, RDD } from 'rdd-ts'
import { claim, layout, type Lesson, stepsOf, traced } from './kit.js'

const program = pipe(
  Action.Do,
  Action.apS('six', RDD.collect(RDD.parallelize([1, 2, 3, 4, 5, 6], 4))),
  Action.apS('two', RDD.collect(RDD.parallelize(['a', 'b'], 4)))
)

export const slicing: Lesson = {
  title: 'How a collection is sliced',
  introduction:
    'An RDD is a list of partitions. Of L elements in n partitions, partition i gets those from index i·L/n up to ' +
    '(i+1)·L/n, both rounded down.',
  run: () => {
    const { value, trace } = traced(program)
    const [six, two] = stepsOf(trace, 'parallelize')
    return {
      trace,
      claims: [
        claim('Six elements in four slices are cut at 1, 3 and 4.', layout(six.partitions), '1 | 2 3 | 4 | 5 6'),
        claim(
          'You get as many slices as you ask for, even empty ones.',
          layout(two.partitions),
          '(empty) | "a" | (empty) | "b"'
        ),
        claim('collect joins the partitions in order, and so hides the cuts.', value.six, [1, 2, 3, 4, 5, 6])
      ]
    }
  }
}
