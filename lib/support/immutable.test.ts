import * as I from 'immutable'
import { expect, test } from 'vitest'
import * as ours from './immutable.js'

const collections = [I.List([1]), I.Stack([1]), I.Set([1]), I.OrderedSet([1]), I.Map({ a: 1 }), I.OrderedMap({ a: 1 })]
const others = [I.Record({ a: 1 })(), I.Range(0, 2), {}, [], new Map(), new Date(), { equals() {}, hashCode() {} }]
const values = [...collections, ...collections.map((collection) => collection.toSeq()), ...others]

test.each(Object.keys(ours))('%s answers as that of immutable does', (name) => {
  expect(values.map((value) => ours[name](value))).toEqual(values.map((value) => I[name](value)))
})
