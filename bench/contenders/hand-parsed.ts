/** The parser and the codec that `csvFile` and `jsonLinesFile` use, driven by hand. */
import { createReadStream } from 'node:fs'
import Papa from 'papaparse'
import { measure } from '../measure.js'
import { eachLine } from './each-line.js'
import { Person } from './person.js'

const ageOf = (row: unknown): number => {
  const person = Person.decode(row)
  if (person._tag === 'Left') throw new Error('A row is not a person')
  return person.right.age
}

void measure({
  csv:
    ({ files }) =>
    () =>
      new Promise((resolve) => {
        let total = 0
        let isHeader = true
        Papa.parse<Array<string>>(createReadStream(files.csv, 'utf8'), {
          delimiter: ',',
          skipEmptyLines: true,
          chunk: ({ data }) => {
            for (const [name, city, age, balance] of data) {
              if (!isHeader) total += ageOf({ name, city, age: Number(age), balance: Number(balance) })
              isHeader = false
            }
          },
          complete: () => resolve([total])
        })
      }),
  jsonLines:
    ({ files }) =>
    async () => {
      let total = 0
      await eachLine(files.jsonl, (line) => (total += ageOf(JSON.parse(line))))
      return [total]
    }
})
