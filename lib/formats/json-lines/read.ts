/** The general path through JSON Lines: each line is parsed, and then decoded. */
import * as E from 'fp-ts/lib/Either.js'
import { linesOf } from '../../support/lines.js'
import type { PartitionField } from '../partition-fields.js'
import { badRow, type Rows } from '../rows.js'
import type { TextBlock } from '../text/records.js'
import type { Codec } from '../validation-schema.js'
import { type Rejection, rejectionOf } from '../validation.js'
import { fitIntegers, parseJson, wantsBigInts } from './integers.js'

const ONE_DOCUMENT = 'JSON Lines has one whole value on each line; read a JSON document with wholeTextFiles'
const TOO_LONG = 'A number cannot hold all of its digits: read it as t.bigint'

const notJson = (line: string, error: unknown): Rejection => {
  const reason = (error as SyntaxError).message
  const looksLikeDocument = /[[{,]$|^[\]}]/.test(line.trim())
  return { field: '', problem: `this is not JSON (${reason})${looksLikeDocument ? `. ${ONE_DOCUMENT}` : ''}` }
}

/** Gives an object the values of the partition folders that it has no field for. */
export const addConstants = (value: unknown, constants: ReadonlyArray<PartitionField>): unknown => {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  const missing = constants.filter(([name, one]) => one !== undefined && !Object.hasOwn(value, name))
  return {
    ...value,
    ...Object.fromEntries(missing.map(([name, one]) => [name, one instanceof Date ? new Date(one) : one]))
  }
}

type DecodeLine = (line: string) => E.Either<Rejection, unknown> | undefined

const lineDecoder = (codec: Codec, constants: ReadonlyArray<PartitionField>): DecodeLine => {
  const alwaysFits = wantsBigInts(codec)
  const decodeLine: DecodeLine = (line) => {
    let parsed: ReturnType<typeof parseJson>
    try {
      parsed = parseJson(line)
    } catch (error) {
      // JSON allows fewer kinds of space than this, and no byte-order mark where two files were joined.
      const trimmed = line.trim()
      if (trimmed === '') return undefined
      return trimmed === line ? E.left(notJson(line, error)) : decodeLine(trimmed)
    }
    const value = alwaysFits || parsed.hasBigInts ? fitIntegers(parsed.value, [codec]) : parsed.value
    const decoded = codec.decode(constants.length === 0 ? value : addConstants(value, constants))
    if (E.isRight(decoded)) return decoded
    const { field, problem } = rejectionOf(decoded.left)
    const cure =
      field === '' && Array.isArray(value) ? ONE_DOCUMENT : / is -?\d{16,}n/.test(problem) ? TOO_LONG : undefined
    return E.left({ field, problem: cure === undefined ? problem : `${problem}. ${cure}` })
  }
  return decodeLine
}

export const rowsReader = (
  path: string,
  codec: Codec,
  constants: ReadonlyArray<PartitionField>
): ((block: TextBlock) => Rows<unknown>) => {
  const decodeLine = lineDecoder(codec, constants)
  return ({ text, firstLine }) => {
    const lines = linesOf(text)
    return {
      length: lines.length,
      decodeAt: (index) => {
        const row = lines[index] === '' ? undefined : decodeLine(lines[index])
        if (row === undefined || E.isRight(row)) return row
        return E.left(badRow(path, { line: firstLine() + index, text: lines[index] }, row.left))
      }
    }
  }
}
