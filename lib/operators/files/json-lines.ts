import * as E from 'fp-ts/lib/Either.js'
import type { Decoder, Encoder } from 'io-ts'
import type { Action } from '../../algebra/action.js'
import type { BadRow, FileSplit, Path, Paths, TextSettings } from '../../algebra/host/files.js'
import { linesOf } from '../../algebra/host/text.js'
import type { RDD, TaskContext } from '../../algebra/node.js'
import type { Known } from '../../algebra/options.js'
import { portable } from '../../algebra/portable.js'
import { codecProblem, type Rejection, rejectionOf } from '../../algebra/validation.js'
import { toJson } from './json.js'
import { fileSource, listSplits, readProblem, type TextFileOptions, textFileOptions, textSettings } from './read.js'
import { badRow, elementsOf, type OnBadRow, type Rows } from './rows.js'
import { type PartWriter, save, saveProblem } from './save.js'
import { textRule } from './splits.js'
import { chunksOfLines, type TextSaveOptions, textSaveOptions } from './text.js'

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

const readJsonLines = portable(
  'files/readJsonLines',
  (codec: Decoder<unknown, unknown>, settings: TextSettings, onBadRow: OnBadRow) => {
    function* blocks(split: FileSplit, { host }: TaskContext): Generator<Rows<unknown>, void> {
      for (const { text, firstLine } of host.files.lineBlocks(split, settings)) {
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
    return (split: FileSplit, context: TaskContext) => elementsOf('jsonLinesFile', onBadRow, blocks(split, context))
  }
)

const source = (
  name: string,
  onBadRow: OnBadRow,
  path: Paths,
  codec: Decoder<unknown, unknown>,
  options: TextFileOptions
): RDD<unknown> =>
  fileSource(name, path, readProblem(path, options, textFileOptions) ?? codecProblem(codec), () => ({
    list: (context) => listSplits(context, path, options, textRule).flat(),
    read: readJsonLines(codec, textSettings(options), onBadRow)
  }))

/**
 * The JSON value on each line that is not blank, decoded. The first bad line fails the job, with file, line and field.
 *
 * @example
 * pipe(
 *   RDD.of('{"name": "Ada", "age": 36}'),
 *   RDD.saveAsTextFile('person'),
 *   Action.flatMap(() => RDD.collect(RDD.jsonLinesFile('person', t.type({ name: t.string, age: t.number }))))
 * )
 * // => [{ name: 'Ada', age: 36 }]
 * @category Files
 */
export const jsonLinesFile = <A>(path: Paths, codec: Decoder<unknown, A>, options: TextFileOptions = {}): RDD<A> =>
  source('jsonLinesFile', 'fail', path, codec, options) as RDD<A>

/**
 * As `jsonLinesFile`, but a bad line becomes a `Left` and the job goes on.
 *
 * @example
 * pipe(
 *   RDD.parallelize(['1', 'oops', '3'], 1),
 *   RDD.saveAsTextFile('readings'),
 *   Action.flatMap(() =>
 *     pipe(RDD.jsonLinesFileEither('readings', t.number), RDD.map(E.mapLeft((bad) => bad.line)), RDD.collect)
 *   )
 * )
 * // => [E.right(1), E.left(2), E.right(3)]
 * @category Files
 */
export const jsonLinesFileEither = <A>(
  path: Paths,
  codec: Decoder<unknown, A>,
  options: TextFileOptions = {}
): RDD<E.Either<BadRow, A>> => source('jsonLinesFileEither', 'keep', path, codec, options) as RDD<E.Either<BadRow, A>>

export interface SaveAsJsonLinesFileOptions<A> extends TextSaveOptions {
  /** Encodes each element before it is written. */
  readonly codec?: Encoder<A, unknown>
}

const known: Known<SaveAsJsonLinesFileOptions<unknown>> = { ...textSaveOptions, codec: 'value' }

const writeJsonLines = portable(
  'files/writeJsonLines',
  <A>(codec: Encoder<A, unknown> | undefined, gzip: boolean): PartWriter<A> => {
    const toLine = codec === undefined ? toJson : (a: A) => toJson(codec.encode(a))
    return (as, { host, partition }, staging) =>
      host.files.writeText(staging, partition, chunksOfLines(as, toLine), gzip)
  }
)

/**
 * Saves each element as a line of JSON, in the layout of `saveAsTextFile`. What JSON cannot hold, such as `NaN`
 * or a `Map`, is an error.
 *
 * @example
 * pipe(
 *   RDD.of({ name: 'Ada', tags: ['maths'] }),
 *   RDD.saveAsJsonLinesFile('tagged'),
 *   Action.flatMap(() => RDD.collect(RDD.textFile('tagged')))
 * )
 * // => ['{"name":"Ada","tags":["maths"]}']
 * @category Files
 */
export const saveAsJsonLinesFile = <A>(
  path: Path,
  options: SaveAsJsonLinesFileOptions<A> = {}
): ((rdd: RDD<A>) => Action<void>) =>
  save('saveAsJsonLinesFile', path, options, saveProblem(path, options, known), () =>
    writeJsonLines(options.codec, options.gzip === true)
  )
