import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, input, word } from '../kit.js'

export default exercise({
  title: 'Group by first letter',
  task: [
    'Give a pair `[letter, words]` for each first letter. Each list has its words in the order of the input, ' +
      'duplicates too.'
  ],
  hint: '`RDD.groupBy` takes the function that computes a key.',
  lesson: 'groups',
  inputs: [input(word, ['red', 'fish', 'blue', 'fish', 'red', 'bird', 'fish'])],
  starter: (words: RDD.RDD<string>) =>
    pipe(
      words,
      RDD.keyBy((word) => word[0]),
      RDD.collect
    ),
  solution: (words) =>
    pipe(
      words,
      RDD.groupBy((word) => word[0]),
      RDD.collect
    ),
  mistake: (words) =>
    pipe(
      words,
      RDD.groupBy((word) => word),
      RDD.collect
    )
})
