/** The values of `Temporal` keep their state in internal slots. This gives that state as text, and reads it back. */

/** All that a value of `Temporal` is. */
export interface TemporalState {
  /** The name of the class, such as `PlainDate`. */
  readonly name: string
  readonly text: string
}

interface TemporalValue {
  readonly [field: string]: unknown
  readonly toString: (options?: object) => string
}

interface TemporalClass {
  new (...args: ReadonlyArray<unknown>): object
  readonly prototype: object
  readonly from: (text: string) => object
}

const TAG = /^Temporal\.(Instant|Duration|ZonedDateTime|Plain(?:Date|Time|DateTime|YearMonth|MonthDay))$/

const UNITS = 'years months weeks days hours minutes seconds milliseconds microseconds nanoseconds'.split(' ')

const classNamed = (name: string): TemporalClass | undefined =>
  TAG.test(`Temporal.${name}`)
    ? (globalThis as { readonly Temporal?: Readonly<Record<string, TemporalClass>> }).Temporal?.[name]
    : undefined

// The ISO text of a duration turns 1500 ms into 1.5 s, and that of a zoned time rounds the offset to minutes.
const textOf = (name: string, value: TemporalValue): string => {
  if (name === 'Duration') return UNITS.map((unit) => value[unit]).join(' ')
  if (name === 'ZonedDateTime') return [value.epochNanoseconds, value.timeZoneId, value.calendarId].join(' ')
  return value.toString({ calendarName: 'always' })
}

/** For an instance of one of the classes themselves, in any realm. A subclass may have more state. */
export const temporalNameOf = (value: object): string | undefined => {
  const tag: unknown = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(value) ?? {}, Symbol.toStringTag)?.value
  return typeof tag === 'string' ? TAG.exec(tag)?.[1] : undefined
}

/** Any other object has no such state. */
export const temporalOf = (value: object): TemporalState | undefined => {
  const name = temporalNameOf(value)
  return name === undefined ? undefined : { name, text: textOf(name, value as TemporalValue) }
}

/** Whether this platform can make such a value. */
export const hasTemporal = (name: string): boolean => classNamed(name) !== undefined

/** Whether `temporalFrom` gives a value of the same class. It does not for a polyfill that is used beside the global. */
export const isPlatformTemporal = (value: object): boolean => {
  const type = classNamed(temporalNameOf(value) ?? '')
  const source = (f: unknown): string => Function.prototype.toString.call(f)
  return type !== undefined && (value.constructor === type || source(value.constructor) === source(type))
}

/** The inverse of `temporalOf`. */
export const temporalFrom = (name: string, text: string): object => {
  const type = classNamed(name)
  if (type === undefined) throw new Error(`this platform has no Temporal.${name}`)
  const parts = text.split(' ')
  if (name === 'Duration') return new type(...parts.map(Number))
  return name === 'ZonedDateTime' ? new type(BigInt(parts[0]), parts[1], parts[2]) : type.from(text)
}
