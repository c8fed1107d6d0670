import { pipe } from 'fp-ts/lib/function.js'
import type * as Immutable from 'immutable'
import * as t from 'io-ts'
import { RDD } from 'rdd-ts'

interface Person {
  readonly name: string
  readonly age?: number
}

declare const people: RDD.RDD<Person>
declare const names: ReadonlyArray<string>
declare const options: RDD.SaveAsCsvFileOptions<Person>
declare const rddOf: <A>() => RDD.RDD<A>

// @ts-expect-error -- a misspelt column
pipe(people, RDD.saveAsCsvFile('out', { columns: ['nmae', 'age'] }))
// @ts-expect-error -- a misspelt option
pipe(people, RDD.saveAsCsvFile('out', { colums: ['name'] }))

pipe(people, RDD.saveAsCsvFile('out'))
pipe(people, RDD.saveAsCsvFile('out', { columns: ['name', 'age'], header: false }))
pipe(people, RDD.saveAsCsvFile('out', { columns: names }))
pipe(people, RDD.saveAsCsvFile('out', options))
pipe(people, RDD.saveAsCsvFile<Person>('out', { columns: ['name'] }))
pipe(people, RDD.saveAsCsvFile('out', { codec: t.type({ name: t.string }) }))
pipe(people, RDD.saveAsCsvFile('out', { codec: { encode: (p) => ({ who: p.name }) }, columns: ['who'] }))
RDD.saveAsCsvFile('out', { columns: ['name'] })(people)

pipe(rddOf<readonly [string, number]>(), RDD.saveAsCsvFile('out', { columns: ['key', 'value'] }))
pipe(rddOf<Record<string, number>>(), RDD.saveAsCsvFile('out', { columns: ['any'] }))
pipe(rddOf<Immutable.Map<string, number>>(), RDD.saveAsCsvFile('out', { columns: ['any'] }))
pipe(rddOf<{ a: 1 } | { b: 2 }>(), RDD.saveAsCsvFile('out', { columns: ['a', 'b'] }))
pipe(rddOf<{ 2024: number }>(), RDD.saveAsCsvFile('out', { columns: ['2024'] }))
pipe(rddOf<unknown>(), RDD.saveAsCsvFile('out', { columns: ['any'] }))
pipe(rddOf<object>(), RDD.saveAsCsvFile('out', { columns: ['any'] }))

export const saveAnything = <A>(rdd: RDD.RDD<A>): unknown => pipe(rdd, RDD.saveAsCsvFile('out', { columns: ['any'] }))

export const savePeople = <A extends Person>(rdd: RDD.RDD<A>): unknown =>
  pipe(rdd, RDD.saveAsCsvFile('out', { columns: ['name'] }))

export const saveColumns = <A, K extends keyof A & string>(rdd: RDD.RDD<A>, columns: ReadonlyArray<K>): unknown =>
  pipe(rdd, RDD.saveAsCsvFile('out', { columns }))
