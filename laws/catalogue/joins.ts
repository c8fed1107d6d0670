/** Every join from `cogroup`, and the set operations. */
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import * as RDD from '../../lib/RDD.js'
import { entries, type Entry } from '../arbitraries/datasets.js'
import { partitioner } from '../arbitraries/functions.js'
import { equivalent } from '../kit/equality.js'
import { equation, group, type Law, model } from '../kit/law.js'
import { includes, keysOf, onLists, unique, valuesAt } from './models.js'

type Entries = RDD.RDD<Entry>
type Side = (values: ReadonlyArray<number>) => ReadonlyArray<unknown>

const required: Side = (values) => values

const optional: Side = (values) => (values.length === 0 ? [O.none] : values.map((value) => O.some(value)))

const fromCogroup = (
  name: string,
  rows: string,
  join: (that: Entries, options: RDD.ShuffleOptions) => (as: Entries) => RDD.RDD<unknown>,
  [leftSide, rightSide]: readonly [Side, Side]
): Omit<Law, 'group'> =>
  equation({
    name: `${name} from cogroup`,
    statement: `\`${name}\` pairs the values of each cogroup, left outermost${rows}.`,
    equality: 'partitions',
    given: { as: entries, bs: entries, p: partitioner },
    left: ({ as, bs, p }) => join(bs, { partitioner: p })(as),
    right: ({ as, bs, p }) =>
      pipe(
        as,
        RDD.cogroup(bs, { partitioner: p }),
        RDD.flatMapValues(([vs, ws]) => leftSide(vs).flatMap((v) => rightSide(ws).map((w) => [v, w])))
      )
  })

const joins = group('Joins', [
  model({
    name: 'cogroup gathers both sides',
    statement: 'Each key of either side comes once, with the values of both in order.',
    equality: 'bag',
    given: { as: entries, bs: entries },
    left: ({ as, bs }) => RDD.cogroup(bs)(as),
    right: ({ as, bs }) =>
      onLists(as, bs, (xs, ys) => keysOf([...xs, ...ys]).map((k) => [k, [valuesAt(xs, k), valuesAt(ys, k)]]))
  }),
  model({
    name: 'groupWith gathers every side',
    statement: '`groupWith` is `cogroup` of any number of sides, of which some may be the same RDD.',
    equality: 'bag',
    given: { as: entries, bs: entries },
    left: ({ as, bs }) => RDD.groupWith(bs, as)(as),
    right: ({ as, bs }) =>
      onLists(as, bs, (xs, ys) => keysOf([...xs, ...ys]).map((k) => [k, [xs, ys, xs].map((side) => valuesAt(side, k))]))
  }),
  fromCogroup('join', '', RDD.join, [required, required]),
  fromCogroup('leftOuterJoin', ', with `none` for an empty right', RDD.leftOuterJoin, [required, optional]),
  fromCogroup('rightOuterJoin', ', with `none` for an empty left', RDD.rightOuterJoin, [optional, required]),
  fromCogroup('fullOuterJoin', ', with `none` for either empty side', RDD.fullOuterJoin, [optional, optional]),
  model({
    name: 'join is a filtered product',
    statement: 'A join has the pairs of the product whose keys are equal.',
    equality: 'bag',
    given: { as: entries, bs: entries },
    left: ({ as, bs }) => RDD.join(bs)(as),
    right: ({ as, bs }) =>
      onLists(as, bs, (xs, ys) =>
        xs.flatMap(([k, v]) => ys.flatMap(([l, w]) => (equivalent(k, l) ? [[k, [v, w]]] : [])))
      )
  }),
  equation({
    name: 'outer joins mirror each other',
    statement: '`leftOuterJoin` is `rightOuterJoin` with the sides swapped.',
    equality: 'bag',
    given: { as: entries, bs: entries },
    left: ({ as, bs }) => RDD.leftOuterJoin(bs)(as),
    right: ({ as, bs }) =>
      pipe(
        bs,
        RDD.rightOuterJoin(as),
        RDD.mapValues(([w, v]) => [v, w])
      )
  }),
  equation({
    name: 'join distributes over union',
    statement: 'Joining a union is the union of the joins.',
    equality: 'bag',
    given: { as: entries, bs: entries, cs: entries },
    left: ({ as, bs, cs }) => pipe(as, RDD.union(bs), RDD.join(cs)),
    right: ({ as, bs, cs }) => pipe(as, RDD.join(cs), RDD.union(RDD.join(cs)(bs)))
  })
])

/** Two values make equal pairs common. The partitioner stays. */
const coarse = RDD.mapValues((value: number) => value % 2)

const sets = group('Set operations', [
  model({
    name: 'intersection has common elements once',
    statement: '`intersection` has each element that both sides have, once.',
    equality: 'bag',
    given: { as: entries, bs: entries },
    left: ({ as, bs }) => RDD.intersection(coarse(bs))(coarse(as)),
    right: ({ as, bs }) => onLists(coarse(as), coarse(bs), (xs, ys) => unique(xs).filter((x) => includes(ys, x)))
  }),
  model({
    name: 'subtract is a filter',
    statement: '`subtract` keeps the elements that the right side lacks, duplicates included.',
    equality: 'bag',
    given: { as: entries, bs: entries, p: partitioner },
    left: ({ as, bs, p }) => RDD.subtract(coarse(bs), { partitioner: p })(coarse(as)),
    right: ({ as, bs }) => onLists(coarse(as), coarse(bs), (xs, ys) => xs.filter((x) => !includes(ys, x)))
  }),
  model({
    name: 'subtractByKey is a filter',
    statement: '`subtractByKey` keeps the pairs whose key the right side lacks.',
    equality: 'bag',
    given: { as: entries, bs: entries },
    left: ({ as, bs }) => RDD.subtractByKey(bs)(as),
    right: ({ as, bs }) => onLists(as, bs, (xs, ys) => xs.filter(([k]) => valuesAt(ys, k).length === 0))
  })
])

export const joinLaws: ReadonlyArray<Law> = [joins, sets].flat()
