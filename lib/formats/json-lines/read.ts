/** The general path through JSON: each record is parsed, and then decoded. */
import * as E from 'fp-ts/lib/Either.js'
import { firstFault, longRecord } from '../../schema/first-fault.js'
import type { Codec } from '../../schema/schema.js'
import { linesOf } from '../../support/lines.js'
import { codecAdvice } from '../errors.js'
import { limitProblem } from '../json/structure.js'
import { limitsOf } from '../limits.js'
import type { PartitionField } from '../partition-fields.js'
import { badRow, type Rows } from '../rows.js'
import type { RowReading } from '../text/options.js'
import type { TextBlock } from '../text/records.js'
import { hasMicros, type Roundings } from '../text/rounding.js'
import { type Rejection, rejectionOf } from '../validation.js'
import { fittingOf, unquoteNumbers } from './fit.js'
import { addConstants } from './folders.js'
import { type Parsed, parseJson } from './parse.js'

const ONE_DOCUMENT =
  'JSON Lines has one whole value on each line; read an array with jsonFile, and any other document with wholeTextFiles'

const CURES: ReadonlyArray<readonly [problem: RegExp, cure: string]> = [
  [/ is -?\d{16,}n$/, 'A number cannot hold all of its digits: read it as t.bigint'],
  [/\bnull\b.*, but is missing$/, 'If nulls are left out, as Spark does, put the field in t.partial or add t.undefined']
]

/** Gives nothing for blank text. */
export type DecodeJson = (text: string) => E.Either<Rejection, unknown> | undefined

/** Makes the general reader for one file. */
export const jsonDecoder = (
  path: string,
  options: RowReading,
  constants: ReadonlyArray<PartitionField>,
  roundings: Roundings
): DecodeJson => {
  const { schema, onBadRow, paths } = options
  const [limits, long] = [limitsOf(options), longRecord(schema)]
  const { keeps, fit, hasBigInts, hasTimes } = fittingOf(schema, roundings)
  const decode = (value: unknown, { length }: string): ReturnType<Codec['decode']> => {
    const row = constants.length === 0 ? value : addConstants(value, constants)
    const errors = length < long ? undefined : firstFault(schema, row)
    return errors === undefined ? schema.codec.decode(row) : E.left(errors)
  }
  const decodeText: DecodeJson = (text) => {
    const excess = limitProblem(text, limits)
    if (excess !== undefined) return E.left({ field: '', problem: excess })
    let parsed: Parsed
    try {
      parsed = parseJson(text, keeps)
    } catch (error) {
      // JSON allows fewer kinds of space than this, and no byte-order mark where two files were joined.
      const trimmed = text.trim()
      if (trimmed !== text) return decodeText(trimmed)
      return text === '' ? undefined : E.left({ field: '', problem: `this is not JSON (${(error as Error).message})` })
    }
    const needsFit = hasBigInts || parsed.odd.length > 0 || (hasTimes && roundings.seeksTimes && hasMicros(text))
    const value = needsFit ? fit(parsed.value) : parsed.value
    const first = decode(value, text)
    const decoded =
      E.isLeft(first) && /NaN"|Infinity"/.test(text) ? decode(unquoteNumbers(value, [schema]), text) : first
    if (E.isRight(decoded)) return decoded
    const { field, problem } = rejectionOf(decoded.left)
    const cures = CURES.filter(([sign]) => sign.test(problem)).map(([, cure]) => cure)
    return E.left({
      field,
      problem: [problem, ...cures, ...(onBadRow === 'fail' ? [codecAdvice(path, paths)] : [])].join('. ')
    })
  }
  return decodeText
}

const looksLikeDocument = (line: string, { field, problem }: Rejection): boolean =>
  field === '' && (/^\s*\[/.test(line) || (problem.startsWith('this is not JSON') && /[[{,]$|^[\]}]/.test(line.trim())))

/** The lines of a block. */
export const linesIn = (path: string, decode: DecodeJson, { text, firstLine }: TextBlock): Rows<unknown> => {
  const lines = linesOf(text)
  return {
    length: lines.length,
    decodeAt: (index) => {
      const line = lines[index]
      const row = line === '' ? undefined : decode(line)
      if (row === undefined || E.isRight(row)) return row
      const { field, problem } = row.left
      const rejection = looksLikeDocument(line, row.left) ? { field, problem: `${problem}. ${ONE_DOCUMENT}` } : row.left
      return E.left(badRow(path, { line: firstLine() + index, text: line }, rejection))
    }
  }
}
