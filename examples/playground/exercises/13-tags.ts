import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, id, input, line, pair } from '../kit.js'

export default exercise({
  title: 'One pair for each tag',
  task: [
    'Each post has an id, and a text of tags separated by spaces. Give a pair `[id, tag]` for each tag, in order.'
  ],
  hint: '`flatMapValues` repeats the key for each value that its function returns.',
  lesson: 'groups',
  inputs: [
    input(pair(id, line), [
      [1, 'red fish'],
      [2, 'bird'],
      [3, 'old blue river']
    ])
  ],
  ordered: true,
  limits: { shuffles: 0 },
  starter: (posts: RDD.RDD<RDD.Pair<number, string>>) =>
    pipe(
      posts,
      // Your steps go here.
      RDD.collect
    ),
  solution: (posts) =>
    pipe(
      posts,
      RDD.flatMapValues((tags) => tags.split(' ')),
      RDD.collect
    ),
  mistake: (posts) =>
    pipe(
      posts,
      RDD.mapValues((tags) => tags.split(' ')),
      RDD.collect
    )
})
