import { flow, pipe } from 'fp-ts/lib/function.js'
import { Partitioner, RDD } from 'rdd-ts'
import { expectTypeOf } from 'vitest'

type Pairs<K, V = number> = RDD.RDD<readonly [K, V]>
type Brand<Name> = string & { readonly brand: Name }
declare const keyed: <K>() => Pairs<K>
declare const plain: <A>() => RDD.RDD<A>

// Keys that can never be equal.
// @ts-expect-error numbers and strings
pipe(keyed<number>(), RDD.subtractByKey(keyed<string>()))
// @ts-expect-error called without pipe
RDD.subtractByKey(keyed<number>())(keyed<string>())
// @ts-expect-error numbers and bigints
pipe(keyed<number>(), RDD.subtractByKey(keyed<bigint>(), { partitions: 2 }))
// @ts-expect-error dates and strings
pipe(keyed<Date>(), RDD.subtractByKey(keyed<string>()))
// @ts-expect-error a member of a tuple
pipe(keyed<readonly [string, number]>(), RDD.subtractByKey(keyed<readonly [string, string]>()))
// @ts-expect-error a field of a record
pipe(keyed<{ id: number }>(), RDD.subtractByKey(keyed<{ id: string }>()))
// @ts-expect-error a tuple and one of its members
pipe(keyed<readonly [string, number]>(), RDD.subtractByKey(keyed<string>()))
// @ts-expect-error join, with keys of two types
pipe(keyed<number>(), RDD.join(keyed<string>()))
// @ts-expect-error leftOuterJoin, with keys of two types
pipe(keyed<number>(), RDD.leftOuterJoin(keyed<string>()))
// @ts-expect-error rightOuterJoin, with keys of two types
pipe(keyed<number>(), RDD.rightOuterJoin(keyed<string>()))
// @ts-expect-error fullOuterJoin, with keys of two types
pipe(keyed<number>(), RDD.fullOuterJoin(keyed<string>()))
// @ts-expect-error cogroup, with keys of two types
pipe(keyed<number>(), RDD.cogroup(keyed<string>()))
// @ts-expect-error groupWith, in any of its inputs
pipe(keyed<number>(), RDD.groupWith(keyed<number>(), keyed<string>()))
// @ts-expect-error lookup, with keys of two types
pipe(keyed<number>(), RDD.lookup('1'))
// @ts-expect-error subtract, with keys of two types
pipe(plain<number>(), RDD.subtract(plain<string>()))
// @ts-expect-error intersection, with keys of two types
pipe(plain<number>(), RDD.intersection(plain<string>()))

// Keys that can.
expectTypeOf(pipe(keyed<string>(), RDD.subtractByKey(keyed<'a'>()))).toEqualTypeOf<Pairs<string>>()
expectTypeOf(pipe(keyed<'a'>(), RDD.subtractByKey(keyed<string>()))).toEqualTypeOf<Pairs<'a'>>()
expectTypeOf(pipe(keyed<string>(), RDD.subtractByKey<string>(keyed<string>()))).toEqualTypeOf<Pairs<string>>()
pipe(keyed<'a'>(), RDD.subtractByKey(keyed<'b'>()))
pipe(keyed<string | null>(), RDD.subtractByKey(keyed<string | number>()))
pipe(keyed<Brand<'user'>>(), RDD.subtractByKey(keyed<Brand<'customer'>>()))
pipe(keyed<[string, 1 | 2]>(), RDD.subtractByKey(keyed<readonly ['a', number]>()))
pipe(keyed<Array<string | number>>(), RDD.subtractByKey(keyed<readonly [string, number]>()))
pipe(keyed<{ id: number; tag?: string }>(), RDD.subtractByKey(keyed<{ id: 1; note?: string }>()))
pipe(keyed<number>(), RDD.subtractByKey(keyed<unknown>()))
pipe(keyed<unknown>(), RDD.subtractByKey(keyed<number>()))
pipe(keyed<number>(), RDD.subtractByKey(RDD.empty))
pipe(RDD.empty, RDD.subtractByKey(keyed<number>()))
pipe(keyed<number>(), RDD.subtractByKey(keyed<number>(), { partitioner: Partitioner.make(2, (n: number) => n % 2) }))
flow(RDD.subtractByKey(keyed<number>()), RDD.count)(keyed<number>())
pipe(keyed<number>(), RDD.groupWith(keyed<number>(), keyed<number | string>(), RDD.empty))

// Generic code.
export const same = <K, V>(left: Pairs<K, V>, right: Pairs<K>): Pairs<K, V> => pipe(left, RDD.subtractByKey(right))
export const narrower = <K, J extends K>(left: Pairs<K>, right: Pairs<J>): Pairs<K> =>
  pipe(left, RDD.subtractByKey(right))
export const unrelated = <K, J>(left: Pairs<K>, right: Pairs<J>): Pairs<K> => RDD.subtractByKey(right)(left)
export const bounded = <K extends string>(left: Pairs<K>): Pairs<K> => pipe(left, RDD.subtractByKey(keyed<string>()))
export const reversed = <J extends string>(right: Pairs<J>): Pairs<string> =>
  pipe(keyed<string>(), RDD.subtractByKey(right))
export const inTuples = <K>(left: Pairs<[K, string]>, right: Pairs<readonly [K, string]>): Pairs<[K, string]> =>
  pipe(left, RDD.subtractByKey(right))
export const grouped = <K>(left: Pairs<K>, right: Pairs<K>): unknown => pipe(left, RDD.groupWith(right, right))
export const spread = <K>(left: Pairs<K>, others: ReadonlyArray<Pairs<K>>): unknown =>
  pipe(left, RDD.groupWith(...others))
