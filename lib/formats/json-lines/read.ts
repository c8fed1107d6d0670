import * as E from 'fp-ts/lib/Either.js'
import type { Decoder } from 'io-ts'
import type { FileSystem } from '../../algebra/host.js'
import { linesOf } from '../../support/lines.js'
import { badRow, type Decoding, type Rows } from '../rows.js'
import type { FileSplit } from '../splits.js'
import type { TextFileOptions } from '../text/options.js'
import { lineBlocks, textOf } from '../text/records.js'
import { readingText } from '../text/text-file.js'
import { type Rejection, rejectionOf } from '../validation.js'

const ONE_DOCUMENT = 'JSON Lines has one whole value on each line; read a JSON document with wholeTextFiles'

const notJson = (line: string, error: unknown): Rejection => {
  const reason = (error as SyntaxError).message
  const looksLikeDocument = /[[{,]$|^[\]}]/.test(line.trim())
  return { field: '', problem: `this is not JSON (${reason})${looksLikeDocument ? `. ${ONE_DOCUMENT}` : ''}` }
}

const decodeLine = <A>(codec: Decoder<unknown, A>, line: string): E.Either<Rejection, A> | undefined => {
  let value: unknown
  try {
    value = JSON.parse(line)
  } catch (error) {
    // JSON allows fewer kinds of space than this, and no byte-order mark where two files were joined.
    const trimmed = line.trim()
    if (trimmed === '') return undefined
    return trimmed === line ? E.left(notJson(line, error)) : decodeLine(codec, trimmed)
  }
  const decoded = codec.decode(value)
  if (E.isRight(decoded)) return decoded
  const { field, problem } = rejectionOf(decoded.left)
  return E.left({ field, problem: field === '' && Array.isArray(value) ? `${problem}. ${ONE_DOCUMENT}` : problem })
}

export function* jsonRows(
  fileSystem: FileSystem,
  split: FileSplit,
  options: TextFileOptions & Decoding
): Generator<Rows<unknown>, void> {
  const { codec } = options
  for (const { text, firstLine } of readingText(fileSystem, split.file, options, function* (file) {
    for (const block of lineBlocks(file, split)) yield textOf(file, block)
  })) {
    const lines = linesOf(text)
    yield {
      length: lines.length,
      decodeAt: (index) => {
        const row = lines[index] === '' ? undefined : decodeLine(codec, lines[index])
        if (row === undefined || E.isRight(row)) return row
        return E.left(badRow(split.file.path, { line: firstLine() + index, text: lines[index] }, row.left))
      }
    }
  }
}
