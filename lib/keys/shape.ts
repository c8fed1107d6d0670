import { Failure } from '../algebra/error.js'
import { describe } from '../support/describe.js'
import { isIndexed, isKeyed, isOrdered } from '../support/immutable.js'
import { kindOf } from '../support/parts.js'
import { isInstance } from '../support/realm.js'
import { temporalOf, type TemporalState } from '../support/temporal.js'

interface ValueObject {
  readonly equals: (that: unknown) => boolean
  readonly hashCode: () => number
}

type Items = ReadonlyArray<unknown>

export type Properties = Readonly<Record<string, unknown>>

/** How an object takes part in key equality. Every hash goes by it too, so that equal keys hash alike. */
export type Shape =
  | { readonly kind: 'fields'; readonly fields: Properties }
  | { readonly kind: 'date'; readonly time: number }
  | { readonly kind: 'bytes'; readonly bytes: Uint8Array }
  | { readonly kind: 'collection'; readonly family: string; readonly ordered: boolean; readonly items: Items }
  | { readonly kind: 'custom'; readonly value: ValueObject }

/** Deeper than any real key, and far from the end of the stack. */
export const DEEPEST_KEY = 500

const invalidKey = (problem: string, cure: string): Failure =>
  new Failure({ _tag: 'InvalidKey', message: `a key ${problem}. ${cure}` })

export const cyclicKey = (): Failure =>
  invalidKey(`contains a cycle, or is nested over ${DEEPEST_KEY} levels deep`, 'Key by an id instead.')

export const incomparableKey = (value: unknown): Failure =>
  invalidKey(
    `is or contains ${describe(value)}, which has no value equality`,
    'Key by primitives, arrays, plain objects or immutable collections, or give the class equals and hashCode.'
  )

const isValueObject = (value: Partial<ValueObject>): value is ValueObject =>
  typeof value.equals === 'function' && typeof value.hashCode === 'function'

const collection = (family: string, ordered: boolean, items: Items): Shape => ({
  kind: 'collection',
  family,
  ordered,
  items
})

const custom = (value: object): Shape => {
  if (isValueObject(value)) return { kind: 'custom', value }
  throw incomparableKey(value)
}

/** Hot callers take an array themselves, which spares them this object. */
export const shapeOf = (value: object): Shape => {
  switch (kindOf(value)) {
    case 'array':
      return collection('array', true, value as Items)
    case 'plain':
      return isValueObject(value) ? custom(value) : { kind: 'fields', fields: value as Properties }
    case 'date':
      return { kind: 'date', time: (value as Date).getTime() }
    case 'binary':
      return isInstance(value, Uint8Array) ? { kind: 'bytes', bytes: value } : custom(value)
    case 'temporal': {
      const { name, text } = temporalOf(value) as TemporalState
      return collection(name, true, [text])
    }
    // The hashCode of `immutable` goes by identity for arrays and objects inside, so we look inside ourselves.
    case 'immutableRecord':
      return collection('record', false, [...(value as Iterable<unknown>)])
    case 'immutableCollection': {
      const family = isKeyed(value) ? 'keyed' : isIndexed(value) ? 'indexed' : 'set'
      return collection(family, isOrdered(value), [...(value as Iterable<unknown>)])
    }
    case 'map':
    case 'set':
    case 'regExp':
    case 'instance':
      return custom(value)
  }
}
