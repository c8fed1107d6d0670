/** fp-ts `ReadonlyArray`. It groups only by string keys, into records. */
import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as RA from 'fp-ts/lib/ReadonlyArray.js'
import * as RNEA from 'fp-ts/lib/ReadonlyNonEmptyArray.js'
import * as RR from 'fp-ts/lib/ReadonlyRecord.js'
import { readFileSync } from 'node:fs'
import { measure } from '../measure.js'
import { customerRow, indices, orderRow, runOf, scrambled, summaryOf } from '../workload.js'

const narrowChain = (numbers: ReadonlyArray<number>): ReadonlyArray<number> => [
  pipe(
    numbers,
    RA.map((n) => n * 2),
    RA.filter((n) => n % 3 === 0),
    RA.map((n) => n + 1),
    RA.reduce(0, (a, b) => a + b)
  )
]

const sumByKey = <A>(
  as: ReadonlyArray<A>,
  entry: (a: A) => readonly [string, number]
): RR.ReadonlyRecord<string, number> => RR.fromFoldableMap(N.SemigroupSum, RA.Foldable)(as, entry)

void measure({
  narrow:
    ({ numbers }) =>
    () =>
      narrowChain(RNEA.range(0, numbers - 1)),
  narrowArray: (load) => {
    const numbers = indices(load.numbers)
    return () => narrowChain(numbers)
  },
  wordCount:
    ({ files }) =>
    () => {
      const words = pipe(
        readFileSync(files.text, 'utf8').split('\n'),
        RA.flatMap((line) => line.split(' ')),
        RA.filter((word) => word !== '')
      )
      // The prefix keeps the word __proto__ an ordinary key.
      return summaryOf(Object.values(sumByKey(words, (word) => [word === '__proto__' ? ` ${word}` : word, 1])))
    },
  reduceByKey:
    ({ pairs, keys }) =>
    () =>
      summaryOf(Object.values(sumByKey(RNEA.range(0, pairs - 1), (i) => [String(scrambled(i) % keys), i % 10]))),
  join: (load) => () => {
    const rates = pipe(
      RA.makeBy(load.customers, customerRow),
      RNEA.groupBy(([id]) => String(id))
    )
    return pipe(
      RA.makeBy(load.orders, (i) => orderRow(i, load)),
      RA.flatMap(([id, amount]) =>
        pipe(
          rates[id],
          RA.map(([, rate]) => amount * rate)
        )
      ),
      summaryOf
    )
  },
  sort:
    ({ unsorted }) =>
    () =>
      pipe(RA.makeBy(unsorted, scrambled), RA.sort(N.Ord), runOf),
  pageRank:
    ({ links, pages, iterations }) =>
    () => {
      const outgoing = pipe(
        RNEA.range(0, links - 1),
        RNEA.groupBy((i) => String(i % pages)),
        RR.map(RA.map((i) => String(scrambled(i) % pages)))
      )
      const next = (ranks: RR.ReadonlyRecord<string, number>): RR.ReadonlyRecord<string, number> =>
        pipe(
          Object.entries(ranks),
          RA.flatMap(([page, rank]) =>
            pipe(
              outgoing[page],
              RA.map((target) => [target, rank / outgoing[page].length] as const)
            )
          ),
          (shares) => sumByKey(shares, (share) => share),
          RR.map((sum) => 0.15 + 0.85 * sum)
        )
      return pipe(
        RNEA.range(1, iterations),
        RA.reduce(
          pipe(
            outgoing,
            RR.map(() => 1)
          ),
          next
        ),
        Object.values<number>,
        summaryOf
      )
    }
})
