/** Compares and prints the results of programs. */
import type { Eq } from 'fp-ts/lib/Eq.js'
import { showWithin } from '../../../lib/algebra/literal.js'

export const shown: (value: unknown) => string = showWithin(400)

const bag = (values: Iterable<unknown>): string => Array.from(values, canonical).sort().join()

/** Text that is the same for equal values. Numbers are rounded, so that the order of a sum does not count. */
export const canonical = (value: unknown): string => {
  if (typeof value === 'number') return String(Number(value.toPrecision(12)))
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value !== 'object' || value === null) return `${typeof value} ${String(value)}`
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`
  return value instanceof Map || value instanceof Set ? `<${bag(value)}>` : `{${bag(Object.entries(value))}}`
}

export const sameValue: Eq<unknown> = { equals: (a, b) => canonical(a) === canonical(b) }

/** Only the outermost array may be in any order: a pair that is the wrong way round is still wrong. */
export const sameRecords: Eq<unknown> = {
  equals: (a, b) => (Array.isArray(a) && Array.isArray(b) ? bag(a) === bag(b) : sameValue.equals(a, b))
}
