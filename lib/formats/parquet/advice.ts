/** What to tell someone whose codec does not suit a file. */
import type { Errors } from 'io-ts'
import { codecAdvice } from '../errors.js'
import { codecOfColumn } from './column-codec.js'
import type { Element } from './elements.js'
import type { Form } from './reading.js'
import { scalarOf } from './scalars.js'

const CODECS: Readonly<Record<Form, string>> = {
  string: 't.string',
  number: 't.number',
  bigint: 't.bigint',
  boolean: 't.boolean',
  date: 'Codecs.timestamp',
  bytes: 'Codecs.bytes'
}

/** The codecs that read a column, and last the one that also keeps its type. */
export const codecsFor = (element: Element): string => {
  const plain = Object.keys(scalarOf(element).forms).map((form) => CODECS[form as Form])
  return [...new Set([...plain, codecOfColumn(element).source])].join(' or ')
}

const hasTooManyDigits = ({ value, context }: Errors[number]): boolean =>
  /^(number|Int)$/.test(context.at(-1)?.type.name ?? '') &&
  (typeof value === 'bigint' || (typeof value === 'string' && /^-?[\d.]{16,}$/.test(value)))

const isBeyondDates = ({ value, context }: Errors[number]): boolean =>
  /^(Date|LocalTimestamp)/.test(context.at(-1)?.type.name ?? '') &&
  typeof value === 'string' &&
  /^(-?infinity$|[+-]\d{6,}-)/.test(value)

/** The cause of a bad row, where it is the range of a JavaScript type. Otherwise, where to get a better codec. */
export const adviceOn = (path: string, errors: Errors): string => {
  const all = Array.isArray(errors) ? errors : []
  if (all.some(hasTooManyDigits))
    return 'A number would lose digits: read it as t.bigint or t.string, or with Codecs.decimal.'
  return all.some(isBeyondDates)
    ? "That is beyond the dates that the codec holds: read the column as t.string, a date as Codecs.column('date'), or a timestamp as Codecs.epochMicros."
    : `${codecAdvice(path)}.`
}

/** The warning for a timestamp that a `Date` does not hold whole. */
export const lostDigits = (field: string, element: Element): string => {
  const exact =
    scalarOf(element).clock?.scale === 9
      ? 'Codecs.epochMicros or, for nanoseconds, Codecs.epochNanos'
      : 'Codecs.epochMicros'
  const local = element.isLocal === true ? ` ${codecOfColumn(element).source} also keeps it free of a zone.` : ''
  return (
    `The Parquet column ${field} has times finer than a millisecond, and a Date drops those digits, so different times ` +
    `can become equal. Read it with ${exact}, which is exact.${local}`
  )
}
