import type { Pair, RDD } from '../../algebra/node.js'
import { located } from '../../support/call.js'
import { wholeFileFormat } from '../../formats/binary/whole-files.js'
import { type ReadOptions, readOptions, readProblem } from '../../formats/options.js'
import type { Paths } from '../../io/path.js'
import { fileSource } from './read.js'

/** The options of `binaryFiles`. `maxRecordBytes` limits the size of a file. */
export type BinaryFilesOptions = ReadOptions

/**
 * Each file as a pair of its absolute path and its bytes, as they are stored. Small files share a partition.
 *
 * @example
 * pipe(
 *   RDD.of('hi'),
 *   RDD.saveAsTextFile('greeting'),
 *   Action.flatMap(() => pipe(RDD.binaryFiles('greeting'), RDD.map(([, bytes]) => [...bytes]), RDD.collect))
 * )
 * // => [[104, 105, 10]]
 * @category Binary files
 */
export const binaryFiles = located((path: Paths, options: BinaryFilesOptions = {}): RDD<Pair<string, Uint8Array>> =>
  fileSource('binaryFiles', path, wholeFileFormat, options, readProblem(path, options, readOptions))
)
