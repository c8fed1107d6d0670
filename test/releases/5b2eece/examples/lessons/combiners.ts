import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { claim, type Lesson, traced } from './kit.js'

const program = pipe(
  RDD.parallelize(['a1', 'a2', 'b3', 'c4', 'a5', 'c6', 'd7', 'd8'], 2),
  RDD.mapToPair(([key, digit]) => [key, digit]),
  RDD.combineByKey(
    (value) => `create(${value})`,
    (combiner, value) => `mergeValue(${combiner}, ${value})`,
    (left, right) => `mergeCombiners(${left}, ${right})`
  ),
  RDD.collectAsMap
)

export const combiners: Lesson = {
  title: "combineByKey's three functions",
  introduction:
    'reduceByKey, foldByKey and aggregateByKey are all combineByKey. Here each of its functions writes down its ' +
    'own call, so a result is its own history.',
  run: () => {
    const { value, trace } = traced(program)
    return {
      trace,
      claims: [
        claim("create gets a key's first value in a partition. b has no other.", value.get('b'), 'create(3)'),
        claim(
          'mergeValue adds further values of the same partition, as for d.',
          value.get('d'),
          'mergeValue(create(7), 8)'
        ),
        claim(
          'mergeCombiners joins partitions after the shuffle. c is in both.',
          value.get('c'),
          'mergeCombiners(create(4), create(6))'
        ),
        claim('a needs all three.', value.get('a'), 'mergeCombiners(mergeValue(create(1), 2), create(5))')
      ]
    }
  }
}
