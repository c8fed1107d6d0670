/** io-ts-types' `DateFromISOString` hands any text to `new Date`, which guesses where the text does not say. */
import type { Field } from '../../schema/schema.js'
import { hasPrimitive } from '../../schema/shape.js'
import { isoDateProblem } from '../codecs/iso-date.js'
import { USE_A_PATTERN } from '../validation.js'

/** Whether the field's text would reach `new Date`. */
export const guessesDates = ({ schema }: Field): boolean =>
  schema.codec.name.includes('DateFromISOString') && !hasPrimitive(schema, 'string')

/** `02.03.2018` is in February or in March, and `45355` is a spreadsheet's day and not a year. */
const isAmbiguous = (cell: string): boolean => {
  const text = cell.trim()
  if (/^[+-]?\d+(?:[.,]\d+)?$/.test(text)) return !/^\d{4}$/.test(text)
  const parts = /^(\d\d?)(?:[./-] ?| )(\d\d?)(?!\d)((?:[./-] ?| )\d)?/.exec(text)
  if (parts === null) return false
  const [first, second] = [Number(parts[1]), Number(parts[2])]
  return parts.at(3) === undefined || (first !== second && first <= 12 && second <= 12)
}

/** Why `new Date` must not get a cell, as the end of a sentence about it. It takes 30 February for a day of March. */
export const dateProblem = (cell: string): string | undefined => {
  if (isAmbiguous(cell)) return `, which could be more than one date. ${USE_A_PATTERN}`
  const problem = /^\d{4}-\d\d-(?:29|3)/.test(cell) ? isoDateProblem(cell.slice(0, 10)) : undefined
  return problem && `: ${problem}`
}
