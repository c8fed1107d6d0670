/** From the stored values of a page to the values that a codec gets. */
import { isInstance } from '../../support/realm.js'
import { asStored, type Convert, EXACT_BELOW, type Scalar } from './scalars.js'
import { accepts, type Form, type Shape } from './shape.js'

/** The values of a page or a dictionary, often in a typed array. */
export type Values = ArrayLike<unknown>

/** How one column is converted, a page at a time. */
export interface Conversion {
  readonly convert: (stored: Values) => Values
  /** It gives no objects, so rows can share what it gave for a dictionary. */
  readonly isShareable: boolean
}

const each =
  (convert: Convert): Conversion['convert'] =>
  (stored) => {
    const values = new Array<unknown>(stored.length)
    for (let i = 0; i < values.length; i++) values[i] = convert(stored[i] as never)
    return values
  }

const firstOf =
  (converts: ReadonlyArray<Convert>, suits: (value: unknown) => boolean = () => true): Convert =>
  (stored) => {
    for (const convert of converts) {
      const value = convert(stored)
      if (value !== undefined && suits(value)) return value
    }
    return undefined
  }

/** Makes no bigint. Gives nothing if a value is too large to be sure of. */
const int64sAsNumbers = (stored: Values, divisor: number): Values | undefined => {
  if (!isInstance(stored, BigInt64Array)) return undefined
  const halves = new Int32Array(stored.buffer, stored.byteOffset, 2 * stored.length)
  const numbers = new Float64Array(stored.length)
  for (let i = 0; i < numbers.length; i++) {
    const unscaled = halves[2 * i + 1] * 2 ** 32 + (halves[2 * i] >>> 0)
    if (Math.abs(unscaled) >= EXACT_BELOW) return undefined
    numbers[i] = unscaled / divisor
  }
  return numbers
}

/** A `Codecs.date` reads a date column too, through its own text, if that holds the whole value. */
const throughPattern = ({ pattern }: Shape, { forms }: Scalar): Convert | undefined => {
  const { date: toDate } = forms
  if (pattern === undefined || toDate === undefined) return pattern && forms.string
  return (stored) => {
    const date = toDate(stored) as Date | undefined
    const text = date && pattern.encode(date)
    const back = pattern.decode(text)
    return back._tag === 'Right' && back.right.getTime() === date?.getTime() ? text : undefined
  }
}

/** Nothing, if no value of the type can suit the shape. */
export const conversionOf = (scalar: Scalar, shape: Shape): Conversion | undefined => {
  const all = Object.entries(scalar.forms) as ReadonlyArray<readonly [Form, Convert]>
  // What no wanted form can hold goes to the codec in another, for it to reject.
  const natural = firstOf([...all.map(([, convert]) => convert), asStored])
  const orNatural =
    (convert: Convert): Convert =>
    (stored) =>
      convert(stored) ?? natural(stored)
  if (shape.isOpen === true) {
    const suiting = firstOf(
      all.map(([, convert]) => convert),
      (value) => accepts(shape, value)
    )
    return {
      convert: each(orNatural(suiting)),
      isShareable: all.every(([form]) => form !== 'date' && form !== 'bytes')
    }
  }
  const wanted = all.filter(([form]) => shape.forms.includes(form))
  const converts = [...wanted.map(([, convert]) => convert), throughPattern(shape, scalar) ?? []].flat()
  if (converts.length === 0) return undefined
  if (converts[0] === asStored) return { convert: (stored) => stored, isShareable: true }
  const general = each(orNatural(converts.length === 1 ? converts[0] : firstOf(converts)))
  const divisor = wanted.at(0)?.[0] === 'number' ? scalar.divisor : undefined
  return {
    convert: divisor === undefined ? general : (stored) => int64sAsNumbers(stored, divisor) ?? general(stored),
    isShareable: wanted.every(([form]) => form !== 'date' && form !== 'bytes')
  }
}
