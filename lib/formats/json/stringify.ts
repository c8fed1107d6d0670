/** JSON that says all that a value does, or an error. */
import { invalidData } from '../../algebra/error.js'
import { describe } from '../../support/describe.js'
import { isInstance } from '../../support/realm.js'
import { hasFields, plainOf, settled } from '../elements.js'

type JsonObject = Readonly<Record<string, unknown>>

/** Where `JSON.stringify` would drop a value, or write another in its place. */
interface Loss {
  readonly path: string
  readonly value: string
}

/** What `JSON.stringify` would write in the object's place. */
const replacementOf = (value: object): unknown => {
  const plain = value.constructor === Object || Array.isArray(value) ? value : plainOf(settled(value))
  const { toJSON } = plain as JsonObject
  return plain === value && typeof toJSON === 'function' ? toJSON.call(value) : plain
}

/** True of an instance whose state is all `#private`, which would be written as `{}`. */
const hasOnlyGetters = (value: object): boolean => {
  if (value.constructor === Object || Object.keys(value).length > 0) return false
  const members = Object.getOwnPropertyDescriptors(Object.getPrototypeOf(value) ?? {})
  return Object.entries(members).some(([name, member]) => name !== '__proto__' && 'get' in member)
}

/** One walk over a value. */
class Inspection {
  /** It has a bigint or -0. */
  hasOddNumber = false
  private readonly above: Array<object> = []

  firstLoss(given: unknown): Loss | undefined {
    if (typeof given === 'object' && given !== null) {
      if (this.above.includes(given)) return { path: '', value: 'a cycle' }
      const value = replacementOf(given)
      if (value === null && isInstance(given, Date)) return { path: '', value: 'an invalid Date' }
      if (typeof value !== 'object' || value === null) return this.firstLoss(value)
      this.above.push(given)
      const loss = Array.isArray(value) ? this.inItems(value) : this.inFields(value)
      this.above.pop()
      return loss
    }
    if (typeof given === 'string' || typeof given === 'boolean' || given === null) return undefined
    if (typeof given === 'bigint' || Object.is(given, -0)) this.hasOddNumber = true
    else if (!Number.isFinite(given)) return { path: '', value: describe(given) }
    return undefined
  }

  private inItems(items: ReadonlyArray<unknown>): Loss | undefined {
    for (let i = 0; i < items.length; i++) {
      const loss = this.firstLoss(items[i])
      if (loss !== undefined) return { ...loss, path: `[${i}]${loss.path}` }
    }
    return undefined
  }

  private inFields(value: object): Loss | undefined {
    if (!hasFields(value) || hasOnlyGetters(value)) return { path: '', value: describe(value) }
    for (const key in value) {
      const field = (value as JsonObject)[key]
      if (typeof field === 'string' || field === undefined || !Object.prototype.hasOwnProperty.call(value, key))
        continue
      const loss = this.firstLoss(field)
      if (loss !== undefined) return { ...loss, path: `.${key}${loss.path}` }
    }
    return undefined
  }
}

/** `JSON.stringify` refuses a bigint and drops the sign of -0, though JSON has both. */
const withOddNumbers = (given: unknown): string => {
  const value = typeof given === 'object' && given !== null ? replacementOf(given) : given
  if (typeof value === 'bigint') return String(value)
  if (Object.is(value, -0)) return '-0'
  if (typeof value !== 'object' || value === null) return JSON.stringify(value)
  if (Array.isArray(value)) return `[${value.map(withOddNumbers).join(',')}]`
  const fields = Object.entries(value).filter(([, field]) => field !== undefined)
  return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${withOddNumbers(field)}`).join(',')}}`
}

/** A field that is `undefined` is left out. */
export const toJson = (value: unknown): string => {
  const inspection = new Inspection()
  const loss = inspection.firstLoss(value)
  if (loss === undefined) return inspection.hasOddNumber ? withOddNumbers(value) : JSON.stringify(value)
  const place = loss.path === '' ? 'a value' : `the value at ${loss.path.replace(/^\./, '')}`
  throw invalidData(
    `${place} is ${loss.value}, which JSON cannot hold. Convert it with map or the codec option, or use saveAsObjectFile.`
  )
}
