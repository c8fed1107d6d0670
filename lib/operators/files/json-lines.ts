import type * as E from 'fp-ts/lib/Either.js'
import type { Decoder } from 'io-ts'
import type { Action } from '../../algebra/action.js'
import type { BadRow } from '../../algebra/error.js'
import type { RDD } from '../../algebra/node.js'
import { located } from '../../support/call.js'
import { jsonLinesFormat } from '../../formats/json-lines/format.js'
import { saveAsJsonLinesFileOptions, type SaveAsJsonLinesFileOptions } from '../../formats/json-lines/options.js'
import { readProblem, saveProblem } from '../../formats/options.js'
import { decoding, type OnBadRow } from '../../formats/rows.js'
import { textFileOptions, type TextFileOptions, textOptionsProblem } from '../../formats/text/options.js'
import { codecProblem, encoderProblem } from '../../formats/validation.js'
import type { Path, Paths } from '../../io/path.js'
import { fileSource } from './read.js'
import { saveText } from './save.js'

const source = (
  name: string,
  onBadRow: OnBadRow,
  path: Paths,
  codec: Decoder<unknown, unknown>,
  options: TextFileOptions
): RDD<unknown> => {
  const problem = readProblem(path, options, textFileOptions) ?? textOptionsProblem(options) ?? codecProblem(codec)
  return fileSource(name, path, jsonLinesFormat, { ...options, ...decoding(codec, onBadRow, problem) }, problem)
}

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
export const jsonLinesFile = located(
  <A>(path: Paths, codec: Decoder<unknown, A>, options: TextFileOptions = {}): RDD<A> =>
    source('jsonLinesFile', 'fail', path, codec, options) as RDD<A>
)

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
export const jsonLinesFileEither = located(
  <A>(path: Paths, codec: Decoder<unknown, A>, options: TextFileOptions = {}): RDD<E.Either<BadRow, A>> =>
    source('jsonLinesFileEither', 'keep', path, codec, options) as RDD<E.Either<BadRow, A>>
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
export const saveAsJsonLinesFile = located(
  <A>(path: Path, options: SaveAsJsonLinesFileOptions<A> = {}): ((rdd: RDD<A>) => Action<void>) =>
    saveText(
      'saveAsJsonLinesFile',
      path,
      jsonLinesFormat,
      options,
      saveProblem(path, options, saveAsJsonLinesFileOptions) ?? encoderProblem(options.codec)
    )
)
