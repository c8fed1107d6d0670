/** `immutable` Seq, with its `Map` for grouping. */
import { Map, Range, Seq } from 'immutable'
import { readFileSync } from 'node:fs'
import { measure } from '../measure.js'
import { customerRow, orderRow, runOf, scrambled, summaryOf } from '../workload.js'

// Not `countBy` or `update`, which drop the key "constructor".
const sumByKey = <K>(pairs: Seq.Indexed<readonly [K, number]>): Map<K, number> =>
  Map<K, number>().withMutations((sums) => pairs.forEach(([key, n]) => sums.set(key, sums.get(key, 0) + n)))

void measure({
  narrow:
    ({ numbers }) =>
    () => [
      Range(0, numbers)
        .map((n) => n * 2)
        .filter((n) => n % 3 === 0)
        .map((n) => n + 1)
        .reduce((a, b) => a + b, 0)
    ],
  wordCount:
    ({ files }) =>
    () =>
      summaryOf(
        sumByKey(
          Seq(readFileSync(files.text, 'utf8').split('\n'))
            .flatMap((line) => line.split(' '))
            .filter((word) => word !== '')
            .map((word) => [word, 1])
        ).values()
      ),
  reduceByKey:
    ({ pairs, keys }) =>
    () =>
      summaryOf(sumByKey(Range(0, pairs).map((i) => [scrambled(i) % keys, i % 10])).values()),
  join: (load) => () => {
    const rates = Range(0, load.customers)
      .map(customerRow)
      .groupBy(([id]) => id)
    return summaryOf(
      Range(0, load.orders)
        .map((i) => orderRow(i, load))
        .flatMap(([id, amount]) => rates.get(id)?.map(([, rate]) => amount * rate) ?? [])
    )
  },
  sort:
    ({ unsorted }) =>
    () =>
      runOf(Range(0, unsorted).map(scrambled).sort()),
  pageRank:
    ({ links, pages, iterations }) =>
    () => {
      const outgoing = Range(0, links)
        .groupBy((i) => i % pages)
        .map((group) => group.map((i) => scrambled(i) % pages).toArray())
      const next = (ranks: Map<number, number>): Map<number, number> =>
        sumByKey(
          ranks
            .entrySeq()
            .flatMap(([page, rank]) =>
              outgoing.get(page, []).map((target, _, all) => [target, rank / all.length] as const)
            )
        ).map((sum) => 0.15 + 0.85 * sum)
      return summaryOf(
        Range(0, iterations)
          .reduce(
            next,
            outgoing.map(() => 1)
          )
          .values()
      )
    }
})
