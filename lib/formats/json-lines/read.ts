/** The general path through the lines of a file. */
import * as E from 'fp-ts/lib/Either.js'
import { linesOf } from '../../support/lines.js'
import type { DecodeJson } from '../json/decode.js'
import { badRow, type Rows } from '../rows.js'
import type { TextBlock } from '../text/records.js'
import type { Rejection } from '../validation.js'
const ONE_DOCUMENT =
  'JSON Lines has one whole value on each line; read an array with jsonFile, and any other document with wholeTextFiles'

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
