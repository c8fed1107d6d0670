import { pipe } from 'fp-ts/lib/function.js'
import { Action, RDD } from 'rdd-ts'
import { claim, layout, type Lesson, sentBy, shuffleOf, stepsOf, traced } from './kit.js'

const ones = pipe(
  RDD.parallelize('a b a a b a b a b b a a'.split(' '), 2),
  RDD.mapToPair((word) => [word, 1]),
  RDD.cache
)

const program = pipe(
  Action.Do,
  Action.apS(
    'grouped',
    pipe(
      ones,
      RDD.groupByKey(),
      RDD.mapValues((group) => group.length),
      RDD.collect
    )
  ),
  Action.apS(
    'reduced',
    pipe(
      ones,
      RDD.reduceByKey((a, b) => a + b),
      RDD.collect
    )
  )
)

export const grouping: Lesson = {
  title: 'groupByKey against reduceByKey',
  introduction: 'Both can count words. They differ in how much crosses the shuffle, which on a cluster is the network.',
  run: () => {
    const { value, trace } = traced(program)
    const [group] = stepsOf(trace, 'groupByKey')
    const [reduce] = stepsOf(trace, 'reduceByKey')
    return {
      trace,
      claims: [
        claim('Grouping and then counting gives the counts.', value.grouped, [
          ['b', 5],
          ['a', 7]
        ]),
        claim('So does reduceByKey.', value.reduced, [
          ['b', 5],
          ['a', 7]
        ]),
        claim('groupByKey sends every record.', sentBy(group), 12),
        claim(
          'reduceByKey first adds up inside each partition.',
          layout(shuffleOf(reduce).sides[0].outboxes),
          '["a", 4] ["b", 2] | ["b", 3] ["a", 3]'
        ),
        claim('So it sends one record for each key in each partition.', sentBy(reduce), 4)
      ]
    }
  }
}
