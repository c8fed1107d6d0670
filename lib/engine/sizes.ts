/** Estimates of heap use, from samples. They decide only when to spill, never a result. */
import { isCollection } from '../keys/immutable.js'

const WORD = 8
const SAMPLES = 8
const DEEPEST = 6

const sampleOf = (items: Iterable<unknown>, count: number): Array<unknown> => {
  const sample: Array<unknown> = []
  for (const item of items) if (sample.push(item) === count) break
  return sample
}

const sizeOfObject = (value: object, depth: number): number => {
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return 12 * WORD + value.byteLength
  if (Array.isArray(value)) return 6 * WORD + sizeOfItems(value, depth)
  if (value instanceof Map || value instanceof Set || isCollection(value)) {
    const sample = sampleOf(value, SAMPLES)
    const { size = sample.length } = value as { readonly size?: number }
    return 20 * WORD + (size === 0 ? 0 : size * (3 * WORD + sizeOfItems(sample, depth) / sample.length))
  }
  return 3 * WORD + sizeOfItems(Object.values(value), depth)
}

const sizeOf = (value: unknown, depth: number): number => {
  if (typeof value === 'string') return 3 * WORD + value.length
  if (typeof value === 'number') return (value | 0) === value ? 0 : 2 * WORD
  if (typeof value === 'object' && value !== null && depth < DEEPEST) return sizeOfObject(value, depth + 1)
  return 2 * WORD
}

/** The bytes of an array's slots and of all that they hold. */
export const sizeOfItems = (items: ReadonlyArray<unknown>, depth = 0): number => {
  const { length } = items
  const samples = Math.min(length, depth < 3 ? SAMPLES : 2)
  let sampled = 0
  // From the newest back, by an odd stride, so as not to fall in step with the data.
  const stride = length <= samples ? 1 : Math.floor(length / samples - 1) | 1
  for (let i = 0; i < samples; i++) sampled += sizeOf(items[length - 1 - i * stride], depth)
  return length === 0 ? 0 : length * (WORD + sampled / samples)
}

const LONGEST_INTERVAL = 1024

/** How many more records a buffer can take before it has to be measured again. */
export const nextInterval = (records: number, bytes: number, budget: number): number =>
  Math.max(1, Math.min(LONGEST_INTERVAL, records, Math.floor(((budget - bytes) * records) / bytes) || 1)) | 0
