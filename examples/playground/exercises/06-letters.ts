import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, input, word } from '../kit.js'

export default exercise({
  title: 'Count the letters',
  task: ['Give the total number of letters in all words, as one number.'],
  hint: 'Turn each word into a number first. Then there is an action that adds up.',
  lesson: 'reducing',
  inputs: [input(word, ['red', 'fish', 'blue', 'fish', 'red', 'bird', 'fish'])],
  starter: (words: RDD.RDD<string>) => pipe(words, RDD.count),
  solution: (words) =>
    pipe(
      words,
      RDD.map((word) => word.length),
      RDD.sum
    ),
  mistake: (words) =>
    pipe(
      words,
      RDD.aggregate(
        0,
        (total, word) => total + word.length,
        (a, b) => Math.max(a, b)
      )
    )
})
