/** IxJS iterables. */
import { from, range, reduce, sum, toArray } from 'ix/iterable'
import { filter, flatMap, groupBy, innerJoin, map, orderBy } from 'ix/iterable/operators'
import { readFileSync } from 'node:fs'
import { measure } from '../measure.js'
import { customerRow, orderRow, runOf, scrambled, summaryOf } from '../workload.js'

type Entry = readonly [number, number]

const sumByKey = <K>(pairs: Iterable<readonly [K, number]>): Map<K, number> =>
  reduce(pairs, { seed: new Map<K, number>(), callback: (sums, [key, n]) => sums.set(key, (sums.get(key) ?? 0) + n) })

void measure({
  narrow:
    ({ numbers }) =>
    () => [
      sum(
        range(0, numbers).pipe(
          map((n) => n * 2),
          filter((n) => n % 3 === 0),
          map((n) => n + 1)
        )
      )
    ],
  wordCount:
    ({ files }) =>
    () => {
      const lines = from(readFileSync(files.text, 'utf8').split('\n'))
      return summaryOf(
        sumByKey(
          lines.pipe(
            flatMap((line) => line.split(' ')),
            filter((word) => word !== ''),
            map((word) => [word, 1] as const)
          )
        ).values()
      )
    },
  reduceByKey:
    ({ pairs, keys }) =>
    () =>
      summaryOf(sumByKey(range(0, pairs).pipe(map((i): Entry => [scrambled(i) % keys, i % 10]))).values()),
  join: (load) => () =>
    summaryOf(
      range(0, load.orders).pipe(
        map((i) => orderRow(i, load)),
        innerJoin(
          range(0, load.customers).pipe(map(customerRow)),
          ([id]) => id,
          ([id]) => id,
          ([, amount], [, rate]) => amount * rate
        )
      )
    ),
  sort:
    ({ unsorted }) =>
    () =>
      runOf(
        range(0, unsorted).pipe(
          map(scrambled),
          orderBy((n) => n)
        )
      ),
  pageRank:
    ({ links, pages, iterations }) =>
    () => {
      const outgoing = new Map(
        range(0, links).pipe(
          groupBy(
            (i) => i % pages,
            (i) => scrambled(i) % pages
          ),
          map((group) => [group.key, toArray(group)] as const)
        )
      )
      const next = (ranks: ReadonlyArray<Entry>): ReadonlyArray<Entry> => {
        const shares = from(ranks).pipe(
          flatMap(([page, rank]) =>
            (outgoing.get(page) ?? []).map((target, _, all): Entry => [target, rank / all.length])
          )
        )
        return Array.from(sumByKey(shares), ([page, total]) => [page, 0.15 + 0.85 * total])
      }
      const ranks = reduce(range(0, iterations), {
        seed: Array.from(outgoing.keys(), (page): Entry => [page, 1]),
        callback: next
      })
      return summaryOf(ranks.map(([, rank]) => rank))
    }
})
