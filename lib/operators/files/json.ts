import type * as E from 'fp-ts/lib/Either.js'
import type { Action } from '../../algebra/action.js'
import type { BadRow } from '../../algebra/error.js'
import type { RDD } from '../../algebra/node.js'
import { located } from '../../support/call.js'
import { jsonFormat } from '../../formats/json-array/format.js'
import { atProblem, jsonFileOptions, type JsonFileOptions } from '../../formats/json-array/options.js'
import { jsonLinesFormat } from '../../formats/json-lines/format.js'
import type { CheckedPartitionBy, WithKeys } from './column-names.js'
import { saveAsJsonLinesFileOptions, type SaveAsJsonLinesFileOptions } from '../../formats/json-lines/options.js'
import { saveProblem } from '../../formats/options.js'
import { rowFileOptions, type RowFileOptions } from '../../formats/text/options.js'
import { encoderProblem } from '../../formats/validation.js'
import type { Path, Paths } from '../../io/path.js'
import type { CodecOrSchema } from '../../schema/standard.js'
import { rowSource } from './rows.js'
import { saveText } from './save.js'

const jsonLines = { name: 'jsonLinesFile', format: jsonLinesFormat, known: rowFileOptions }

const json = { name: 'jsonFile', format: jsonFormat, known: jsonFileOptions, problem: atProblem }

/**
 * The elements of the array in each JSON file, decoded one at a time, so a file need not fit in memory. `at` is the path
 * to an array within the document. The first bad element fails the job, with file, line, index and field.
 *
 * @example
 * pipe(
 *   RDD.of('{"type": "FeatureCollection", "features": [{"id": 1}, {"id": 2}]}'),
 *   RDD.saveAsTextFile('places'),
 *   Action.flatMap(() => RDD.collect(RDD.jsonFile('places', t.type({ id: t.number }), { at: ['features'] })))
 * )
 * // => [{ id: 1 }, { id: 2 }]
 * @category Files
 */
export const jsonFile = located(<A>(path: Paths, codec: CodecOrSchema<A>, options: JsonFileOptions = {}): RDD<A> =>
  rowSource(json, 'fail', path, codec, options)
)

/**
 * As `jsonFile`, but a bad element becomes a `Left` and the job goes on.
 *
 * @example
 * pipe(
 *   RDD.of('[1, "two", 3]'),
 *   RDD.saveAsTextFile('counts'),
 *   Action.flatMap(() => pipe(RDD.jsonFileEither('counts', t.number), RDD.map(E.mapLeft((bad) => bad.index)), RDD.collect))
 * )
 * // => [E.right(1), E.left(1), E.right(3)]
 * @category Files
 */
export const jsonFileEither = located(
  <A>(path: Paths, codec: CodecOrSchema<A>, options: JsonFileOptions = {}): RDD<E.Either<BadRow, A>> =>
    rowSource(json, 'keep', path, codec, options)
)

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
export const jsonLinesFile = located(<A>(path: Paths, codec: CodecOrSchema<A>, options: RowFileOptions = {}): RDD<A> =>
  rowSource(jsonLines, 'fail', path, codec, options)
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
  <A>(path: Paths, codec: CodecOrSchema<A>, options: RowFileOptions = {}): RDD<E.Either<BadRow, A>> =>
    rowSource(jsonLines, 'keep', path, codec, options)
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
  <A, Key extends PropertyKey = string, Folder extends string = string, Encoded extends PropertyKey = never>(
    path: Path,
    options: SaveAsJsonLinesFileOptions<A> & CheckedPartitionBy<Folder, NoInfer<Key>, Encoded> = {}
  ): ((rdd: RDD<A> | WithKeys<Key>) => Action<void>) =>
    saveText<SaveAsJsonLinesFileOptions<never>>(
      'saveAsJsonLinesFile',
      path,
      jsonLinesFormat,
      options,
      saveProblem<SaveAsJsonLinesFileOptions<never>>(path, options, saveAsJsonLinesFileOptions) ??
        encoderProblem(options.codec)
    )
)
