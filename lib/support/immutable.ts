/**
 * Recognises the values of `immutable` without loading it. Its own predicates read these same marks, which is how
 * two copies of it know each other's values. A test holds ours equal to them.
 */
import type * as Immutable from 'immutable'

const hasMark = (value: object, mark: string): boolean => Boolean((value as Readonly<Record<string, unknown>>)[mark])

export const isCollection = (value: object): value is Immutable.Collection<unknown, unknown> =>
  hasMark(value, '@@__IMMUTABLE_ITERABLE__@@')

export const isRecord = (value: object): value is Immutable.Record<object> => hasMark(value, '@@__IMMUTABLE_RECORD__@@')

export const isImmutable = (value: object): boolean => isCollection(value) || isRecord(value)

export const isSeq = (value: object): boolean => hasMark(value, '@@__IMMUTABLE_SEQ__@@')

export const isKeyed = (value: object): boolean => hasMark(value, '@@__IMMUTABLE_KEYED__@@')

export const isIndexed = (value: object): boolean => hasMark(value, '@@__IMMUTABLE_INDEXED__@@')

export const isOrdered = (value: object): boolean => hasMark(value, '@@__IMMUTABLE_ORDERED__@@')
