/** From the text of a cell to the value that a field's codec expects. Text that fits nothing is left for it to reject. */
import { firstFault, longRecord } from '../../schema/first-fault.js'
import { type Field, LOGICAL_TYPES } from '../../schema/schema.js'
import { accepts, hasLogical, type Leaf, shapeOf } from '../../schema/shape.js'
import { once } from '../../support/once.js'
import { type Fitting, fittingOf } from '../json/fit.js'
import { LONGEST_INTEGER, parseJson } from '../json/parse.js'
import { limitProblem } from '../json/structure.js'
import { type Limits, limitsOf } from '../limits.js'
import type { Roundings } from '../rounding.js'
import { dateProblem, guessesDates } from './dates.js'
import { unescapeFormula } from './formulas.js'
import { digitsReader, numberReader, type NumberStyle } from './numbers.js'

/** `isText` marks an empty cell that the file says is empty text, and not a missing value. */
export type Convert = (text: string, isText?: boolean) => unknown

/** What the columns of one file have in common. */
export interface FileStyle {
  readonly unescapeFormulas?: boolean
  readonly roundings?: Roundings
  readonly limits?: Required<Limits>
}

/** How one column of one file spells its values. */
export interface CellStyle extends FileStyle {
  readonly numbers: NumberStyle
  readonly readNumber: (text: string) => number | undefined
}

/** The style of a column whose numbers are written in a given way. */
export const cellStyle = (numbers: NumberStyle, file: FileStyle = {}, field = ''): CellStyle => ({
  ...file,
  numbers,
  readNumber: numberReader(numbers, (digits) => file.roundings?.number(digits, field) ?? Number(digits))
})

const BOOLEANS: ReadonlyMap<string, boolean> = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const)
])

/** Whether a cell is blank, or is a word such as `NA` or `null`. */
export const meansNoValue = (text: string): boolean => /^(?:|null|none|#?n\/?a|\\n)$/i.test(text.trim())

const readBoolean = (text: string): boolean | undefined =>
  text === 'true' || (text === 'false' ? false : BOOLEANS.get(text.trim().toLowerCase()))

const readBigInt = (text: string): bigint | undefined =>
  text.length <= LONGEST_INTEGER && /^\s*[+-]?\d+\s*$/.test(text) ? BigInt(text) : undefined

/** Why a cell that may be JSON is not parsed. */
export const jsonProblem = (text: string, { limits = limitsOf({}) }: FileStyle): string | undefined =>
  /^\s*[[{]/.test(text) ? limitProblem(text, limits) : undefined

const readJson = (text: string, style: FileStyle, fitting?: () => Fitting): unknown => {
  if (!/^\s*[[{]/.test(text) || jsonProblem(text, style) !== undefined) return undefined
  try {
    return fitting === undefined ? JSON.parse(text) : fitting().fit(parseJson(text, fitting().keeps).value)
  } catch {
    return undefined
  }
}

const typeOf = (leaf: Leaf): string => {
  if (leaf.kind === 'logical' && LOGICAL_TYPES[leaf.name] === 'number') return 'number'
  return leaf.kind === 'primitive' ? leaf.type : leaf.kind === 'unknown' ? 'string' : leaf.kind
}

/** What a field takes, besides null and undefined. */
export type Kind = 'text' | 'number' | 'boolean' | 'other'

/** Goes by the structure of the field's codecs, and calls none of them. */
export const cellKindOf = ({ schema }: Field): Kind => {
  const types = shapeOf(schema).leaves.map(typeOf)
  const takesOnly = (wanted: string): boolean => types.every((type) => [wanted, 'null', 'undefined'].includes(type))
  return takesOnly('string') ? 'text' : takesOnly('number') ? 'number' : takesOnly('boolean') ? 'boolean' : 'other'
}

/** What an empty cell stands for: `undefined` leaves the field out. */
const emptyValue = (field: Field): '' | null | undefined => {
  if (field.optional) return undefined
  if (shapeOf(field.schema).leaves.every((leaf) => typeOf(leaf) === 'string')) return ''
  return accepts(field.schema, null) ? null : accepts(field.schema, undefined) ? undefined : ''
}

/** The values that a cell can stand for, the text aside. */
export const otherReadings = (text: string, style: CellStyle): ReadonlyArray<unknown> => [
  ...[style.readNumber, readBoolean, readBigInt, readJson]
    .map((read) => read(text, style))
    .filter((value) => value !== undefined),
  ...(meansNoValue(text) ? [null, undefined] : [])
]

/** Two ways to convert a cell. The second is tried when the codec rejects the first. */
export interface Conversion {
  /** Hands text to a codec of unknown structure as it is, which is what most of them take. */
  readonly quick: Convert
  /** Asks such a codec which reading of the text it accepts. */
  readonly thorough: Convert
}

/** How the cells of a field's column are converted. */
export const conversionFor = (field: Field, style: CellStyle): Conversion => {
  const { readNumber, unescapeFormulas = false, roundings } = style
  const empty = emptyValue(field)
  const readText = (text: string): string => (unescapeFormulas ? unescapeFormula(text) : text)
  const unread: Convert = (text) => (empty !== '' && meansNoValue(text) ? empty : text)
  const emptyText = once(() => (cellKindOf(field) === 'text' || accepts(field.schema, '') ? '' : empty))
  const asText: Convert = (text, isText) => (text !== '' ? readText(text) : isText === true ? emptyText() : empty)
  const fitting = roundings && once(() => fittingOf(field.schema, roundings, field.name))
  const long = once(() => longRecord(field.schema))
  const readNested = (text: string): unknown => {
    const value = readJson(text, style, fitting)
    return value !== undefined && text.length >= long() && firstFault(field.schema, value) !== undefined
      ? undefined
      : value
  }
  const readers = [
    readText,
    readNumber,
    readBoolean,
    readBigInt,
    readNested,
    (text: string) => text.trim() || undefined
  ]
  const byTrial: Convert = (text, isText) => {
    if (text === '') return asText(text, isText)
    for (const read of readers) {
      const value = read(text)
      if (value !== undefined && accepts(field.schema, value)) return value
    }
    return unread(text)
  }
  // A cell that the codec would misread reaches it as a number or in a wrapper, which it rejects.
  const guarded = (convert: Convert): Convert => {
    if (guessesDates(field))
      return (text, isText) =>
        dateProblem(text) === undefined ? convert(text, isText) : (readNumber(text) ?? { text })
    if (hasLogical(field.schema, 'decimal')) {
      const readDigits = digitsReader(style.numbers)
      return (text, isText) => {
        const digits = readDigits(text)
        return digits === undefined ? convert(text, isText) : (digits ?? { text })
      }
    }
    if (!hasLogical(field.schema, 'timestamp', 'datePattern') || roundings === undefined) return convert
    return (text, isText) => (roundings.time(text, field.name), convert(text, isText))
  }
  const always = (convert: Convert): Conversion => ({ quick: convert, thorough: convert })
  switch (cellKindOf(field)) {
    case 'text':
      return always(asText)
    case 'number':
      return always((text) => readNumber(text) ?? unread(text))
    case 'boolean':
      return always((text) => readBoolean(text) ?? unread(text))
    case 'other':
      return { quick: guarded(asText), thorough: guarded(byTrial) }
  }
}
