import { describe } from '../../support/describe.js'
import { invalidData } from '../../algebra/error.js'

/** Where `JSON.stringify` would drop a value, or write another in its place: the path to it, and the value. */
const firstLoss = (value: unknown, above: Array<object>): readonly [string, string] | undefined => {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null || Number.isFinite(value))
    return undefined
  if (typeof value !== 'object') return ['', describe(value)]
  if (above.includes(value)) return ['', 'a cycle']
  if (value instanceof Date && Number.isNaN(value.getTime())) return ['', 'an invalid Date']
  const isArray = Array.isArray(value)
  if (!isArray && 'toJSON' in value && typeof value.toJSON === 'function') return undefined
  if (!isArray && Object.prototype.toString.call(value) !== '[object Object]') return ['', describe(value)]
  above.push(value)
  for (const key of isArray ? value.keys() : Object.keys(value)) {
    const field = (value as Readonly<Record<string, unknown>>)[key]
    const loss = field === undefined && !isArray ? undefined : firstLoss(field, above)
    if (loss !== undefined) return [(isArray ? `[${key}]` : `.${key}`) + loss[0], loss[1]]
  }
  above.pop()
  return undefined
}

/** JSON that says all that the value does, or an error. A field that is `undefined` is left out. */
export const toJson = (value: unknown): string => {
  const loss = firstLoss(value, [])
  if (loss === undefined) return JSON.stringify(value)
  const place = loss[0] === '' ? 'a value' : `the value at ${loss[0].replace(/^\./, '')}`
  throw invalidData(
    `${place} is ${loss[1]}, which JSON cannot hold. Convert it with map or the codec option, or use saveAsObjectFile.`
  )
}
