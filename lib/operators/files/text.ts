import type { Action } from '../../algebra/action.js'
import type { Pair, RDD } from '../../algebra/node.js'
import { located } from '../../support/call.js'
import { readProblem, saveProblem } from '../../formats/options.js'
import { textFormat, wholeTextFormat } from '../../formats/text/format.js'
import {
  recordDelimiterProblem,
  type SaveAsTextFileOptions,
  saveAsTextFileOptions,
  showProblem,
  textFileOptions,
  type TextFileOptions,
  textOptionsProblem,
  textRecordOptions,
  type TextRecordOptions
} from '../../formats/text/options.js'
import type { Path, Paths } from '../../io/path.js'
import { fileSource } from './read.js'
import { saveText } from './save.js'

/**
 * The lines of a file, a folder, a glob or a comma list of those, in Spark's partitions. A `.gz` file is unpacked.
 *
 * @example
 * pipe(
 *   RDD.parallelize(['to be', 'or not'], 2),
 *   RDD.saveAsTextFile('hamlet'),
 *   Action.flatMap(() => RDD.collect(RDD.textFile('hamlet')))
 * )
 * // => ['to be', 'or not']
 * @category Files
 */
export const textFile = located((path: Paths, options: TextRecordOptions = {}): RDD<string> =>
  fileSource(
    'textFile',
    path,
    textFormat,
    options,
    readProblem(path, options, textRecordOptions) ??
      textOptionsProblem(options) ??
      recordDelimiterProblem(options.recordDelimiter)
  )
)

/**
 * Each file as a pair of its absolute path and its text. Small files share a partition.
 *
 * @example
 * pipe(
 *   RDD.parallelize(['a', 'b', 'c'], 2),
 *   RDD.saveAsTextFile('letters'),
 *   Action.flatMap(() => pipe(RDD.wholeTextFiles('letters'), RDD.values, RDD.collect))
 * )
 * // => ['a\n', 'b\nc\n']
 * @category Files
 */
export const wholeTextFiles = located((path: Paths, options: TextFileOptions = {}): RDD<Pair<string, string>> =>
  fileSource(
    'wholeTextFiles',
    path,
    wholeTextFormat,
    options,
    readProblem(path, options, textFileOptions) ?? textOptionsProblem(options)
  )
)

/**
 * Saves a line for each element, in a folder with a `part-00000` file for each partition and `_SUCCESS`.
 * The folder appears whole or not at all. A tuple is written as `(a,1)`, unless `show` says otherwise.
 *
 * @example
 * pipe(
 *   RDD.parallelize([['a', 1], ['b', 2]]),
 *   RDD.saveAsTextFile('pairs', { gzip: true }),
 *   Action.flatMap(() => RDD.collect(RDD.textFile('pairs')))
 * )
 * // => ['(a,1)', '(b,2)']
 * @category Files
 */
export const saveAsTextFile = located(
  <A>(path: Path, options: SaveAsTextFileOptions<A> = {}): ((rdd: RDD<A>) => Action<void>) => {
    const problem = saveProblem(path, options, saveAsTextFileOptions) ?? showProblem(options.show)
    return saveText('saveAsTextFile', path, textFormat, options, problem)
  }
)
