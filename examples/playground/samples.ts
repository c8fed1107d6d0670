/** The first page of the playground, and the files that every page can read. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Entry, Files } from './protocol.js'

const data = (name: string): string => readFileSync(join(__dirname, '../data', name), 'utf8')

export const sampleFiles = (): Files => ({
  'fish.txt': 'odd fish odd fish\nnew cat old cat\nold fish old fish\n',
  'orders.csv': data('orders.csv'),
  'links.csv': data('links.csv')
})

const code = `import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'

export const program = pipe(
  RDD.parallelize([
    'odd fish odd fish',
    'old cat',
    'new fish',
    'old fish'
  ]),
  RDD.flatMap((line) => line.split(' ')),
  RDD.mapToPair((word) => [word, 1]),
  RDD.reduceByKey((a, b) => a + b),
  RDD.collect
)`

export const firstPage = (): Entry => ({
  kind: 'playground',
  id: 'playground',
  title: 'Edit a job, and watch its records move',
  prose: [
    'This job counts words as Apache Spark would: the lines are cut into partitions, and a shuffle brings equal words ' +
      'together. Change anything, and the trace follows.',
    'Put the cursor on a line to see its step, and pick a record to see how it was made. Type `RDD.` for the ' +
      'operators, or drop in a text or CSV file to read. Nothing leaves this page.'
  ],
  start: { code, partitions: 2, evaluation: 'lazy' },
  files: sampleFiles()
})
