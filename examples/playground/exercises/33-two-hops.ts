import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { city, exercise, input, pair } from '../kit.js'

export default exercise({
  title: 'Two flights away',
  task: [
    'Each flight is `[from, to]`. Give each pair `[from, to]` of different cities that two flights in a row ' +
      'connect, once.'
  ],
  hint: 'Join the flights with themselves: one side keyed by where it lands, and the other by where it starts.',
  lesson: 'joins',
  inputs: [
    input(pair(city, city), [
      ['Oslo', 'Lima'],
      ['Lima', 'Pune'],
      ['Lima', 'Oslo'],
      ['Pune', 'Oslo']
    ])
  ],
  limits: { shuffles: 2 },
  starter: (flights: RDD.RDD<RDD.Pair<string, string>>) => pipe(flights, RDD.join(flights), RDD.collect),
  solution: (flights) =>
    pipe(
      flights,
      RDD.mapToPair(([from, to]) => [to, from]),
      RDD.join(flights),
      RDD.values,
      RDD.filter(([from, to]) => from !== to),
      RDD.distinct(),
      RDD.collect
    ),
  mistake: (flights) =>
    pipe(
      flights,
      RDD.join(flights),
      RDD.values,
      RDD.filter(([from, to]) => from !== to),
      RDD.distinct(),
      RDD.collect
    )
})
