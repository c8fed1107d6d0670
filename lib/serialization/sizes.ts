/** Estimates of heap use, from samples. They decide only when to spill, never a result. */
import type { Page } from './page.js'
import { Ascii } from './ascii.js'
import { Dictionary } from './dictionary.js'
import { Lists, Numbers, Selection, Strings, type Values, Vector } from './vector.js'
import { isSeq } from '../support/immutable.js'
import { outOfLine } from '../support/out-of-line.js'
import { kindOf } from '../support/parts.js'
import { firstOf } from '../support/runs.js'

const WORD = 8
const SAMPLES = 8
/** An array no longer than this may be a tuple, whose members have nothing in common, so all of them are read. */
const LONGEST_TUPLE = 32
const MOST_FIELDS = 4096
const DEEPEST = 200
/** How many objects are read for one record. With a cycle there would be no end to them. */
const VISITS_PER_RECORD = 256

let visitsLeft = 0

/** From the newest back, by an odd stride, so as not to fall in step with the data. */
const sampled = (items: ReadonlyArray<unknown>, samples: number, depth: number): number => {
  const { length } = items
  const stride = length <= samples ? 1 : Math.floor(length / samples - 1) | 1
  const taken = Math.min(length, samples)
  let bytes = 0
  for (let i = 0; i < taken; i++) {
    if (depth === 0) visitsLeft = VISITS_PER_RECORD
    bytes += sizeOf(items.at(length - 1 - i * stride), depth)
  }
  return length === 0 ? 0 : length * (WORD + bytes / taken)
}

const sizeOfElements = (items: ReadonlyArray<unknown>, depth: number): number =>
  sampled(items, items.length <= LONGEST_TUPLE ? LONGEST_TUPLE : SAMPLES, depth)

const sizeOfEntries = (collection: Iterable<unknown> & { readonly size?: number }, depth: number): number => {
  const sample = firstOf(collection, (collection.size ?? Infinity) <= LONGEST_TUPLE ? LONGEST_TUPLE : SAMPLES)
  const { size = sample.length } = collection
  return 20 * WORD + (size === 0 ? 0 : size * (3 * WORD + sizeOfElements(sample, depth) / sample.length))
}

const sizeOfFields = (value: object, depth: number): number => {
  try {
    return 3 * WORD + sampled(Object.values(value), MOST_FIELDS, depth)
  } catch {
    // A getter that the program might never have called must not fail it.
    return 3 * WORD
  }
}

const sizeOfObject = (value: object, depth: number): number => {
  switch (kindOf(value)) {
    case 'array':
      return 6 * WORD + sizeOfElements(value as ReadonlyArray<unknown>, depth)
    case 'binary':
      return 24 * WORD + (value as ArrayBuffer).byteLength
    case 'map':
    case 'set':
      return sizeOfEntries(value as Iterable<unknown>, depth)
    // To read a `Seq` would run its functions, and use up an iterator that it was made from.
    case 'immutableCollection':
      return isSeq(value) ? sizeOfFields(value, depth) : sizeOfEntries(value as Iterable<unknown>, depth)
    case 'plain':
    case 'date':
    case 'regExp':
    case 'temporal':
    case 'immutableRecord':
    case 'instance':
      return sizeOfFields(value, depth)
  }
}

const sizeOf = (value: unknown, depth: number): number => {
  if (typeof value === 'string') return 3 * WORD + value.length
  if (typeof value === 'number') return (value | 0) === value ? 0 : 2 * WORD
  if (typeof value === 'bigint') return 3 * WORD
  if (typeof value !== 'object' || value === null) return 0
  return depth < DEEPEST && visitsLeft-- > 0 ? sizeOfObject(value, depth + 1) : 6 * WORD
}

/** Of one record. Only its long arrays and collections are sampled. */
export const sizeOfRecord = (record: unknown): number => {
  visitsLeft = VISITS_PER_RECORD
  return WORD + sizeOf(record, 0)
}

/** The bytes of an array's slots and of all that they hold, or of a vector's columns. */
export const sizeOfItems = outOfLine((items: Values): number => {
  if (!(items instanceof Vector)) return sampled(items, SAMPLES, 0)
  const bytes = items.parts.reduce((total, part) => total + sizeOfItems(part), items.ownBytes)
  return items instanceof Selection ? (bytes * items.length) / items.source.length : bytes
})

export const sizeOfPage = ({ items, values }: Page): number =>
  sizeOfItems(items) + (values === undefined ? 0 : values === items ? WORD * items.length : sizeOfItems(values))

/** The greatest distance from a position to the one after it, of every `stride`th from `first`. */
const longestSpan = (positions: Int32Array, first = 0, stride = 1): number => {
  let longest = 0
  for (let i = first; i + 1 < positions.length; i += stride)
    longest = Math.max(longest, positions[i + 1] - positions[i])
  return longest
}

const measureLargest = (vector: Vector): number => {
  if (vector instanceof Ascii) return longestSpan(vector.starts)
  if (vector instanceof Strings) return longestSpan(vector.spans, 1, 3)
  if (vector instanceof Dictionary) return 0
  const parts = vector.parts.reduce((bytes, part) => bytes + WORD + sizeOfLargest(part), 0)
  return vector instanceof Lists ? Math.min(longestSpan(vector.starts) * parts, sizeOfItems(vector)) : parts
}

const largest = new WeakMap<Vector, number>()

/** At most what making any one of the values adds to the heap. It is no sample, so a rare large value counts. */
export const sizeOfLargest = (values: Values): number => {
  if (values instanceof Selection) return sizeOfLargest(values.source)
  if (!(values instanceof Vector) || values instanceof Numbers) return 0
  let bytes = largest.get(values)
  if (bytes === undefined) largest.set(values, (bytes = measureLargest(values)))
  return bytes
}
