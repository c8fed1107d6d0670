import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, id, input, line, pair } from '../kit.js'

export default exercise({
  title: 'An inverted index',
  task: [
    'Each document is `[id, text]`. Give `[word, ids]` for each word, with the ids of the documents that have it: ' +
      'each once, in rising order.'
  ],
  hint:
    'Make a pair `[word, id]` for each word, and bring the ids of a word together. A word can occur twice in a ' +
    'document.',
  lesson: 'groups',
  inputs: [
    input(pair(id, line), [
      [2, 'red fish red'],
      [1, 'blue fish'],
      [3, 'red bird']
    ])
  ],
  limits: { shuffles: 1 },
  starter: (documents: RDD.RDD<RDD.Pair<number, string>>) =>
    pipe(
      documents,
      RDD.flatMapValues((text) => text.split(' ')),
      RDD.collect
    ),
  solution: (documents) =>
    pipe(
      documents,
      RDD.flatMapValues((text) => text.split(' ')),
      RDD.mapToPair(([id, word]) => [word, id]),
      RDD.groupByKey(),
      RDD.mapValues((ids) => [...new Set(ids)].sort((a, b) => a - b)),
      RDD.collect
    ),
  mistake: (documents) =>
    pipe(
      documents,
      RDD.flatMapValues((text) => text.split(' ')),
      RDD.mapToPair(([id, word]) => [word, id]),
      RDD.groupByKey(),
      RDD.collect
    )
})
