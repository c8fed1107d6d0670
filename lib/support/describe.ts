const LONGEST_TEXT = 40

/** Any thenable, of any realm or library. */
export const isPromise = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && typeof (value as { readonly then?: unknown }).then === 'function'

/** A value in a few words, for an error message. */
export const describe = (value: unknown): string => {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(value.length > LONGEST_TEXT ? `${value.slice(0, LONGEST_TEXT)}…` : value)
    case 'bigint':
      return `${value}n`
    case 'function':
      return 'a function'
    case 'object':
      return value === null ? 'null' : describeObject(value)
    default:
      return String(value)
  }
}

const describeObject = (value: object): string => {
  if (Array.isArray(value)) return `an array of length ${value.length}`
  if (isPromise(value)) return 'a promise (await it with mapAsync)'
  const name = (value.constructor as { readonly name?: string } | undefined)?.name
  return name === undefined || name === 'Object' ? 'an object' : `an instance of ${name}`
}
