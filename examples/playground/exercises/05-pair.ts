import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, input, word } from '../kit.js'

export default exercise({
  title: 'Make a pair',
  task: ['Turn each word into the pair `[word, length]`, in the order of the input.'],
  hint: '`RDD.mapToPair` takes a function that returns an array of two: the key, and then the value.',
  lesson: 'pairs',
  inputs: [input(word, ['red', 'fish', 'blue', 'fish', 'red', 'bird', 'fish'])],
  ordered: true,
  starter: (words: RDD.RDD<string>) =>
    pipe(
      words,
      // Your steps go here.
      RDD.collect
    ),
  solution: (words) =>
    pipe(
      words,
      RDD.mapToPair((word) => [word, word.length]),
      RDD.collect
    ),
  mistake: (words) =>
    pipe(
      words,
      RDD.keyBy((word) => word.length),
      RDD.collect
    )
})
