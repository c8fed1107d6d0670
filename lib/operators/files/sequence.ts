/** SequenceFiles, to exchange pairs with Hadoop and Spark. */
import type { Action } from '../../algebra/action.js'
import type { Pair, RDD } from '../../algebra/node.js'
import { located } from '../../support/call.js'
import { readOptions, readProblem, saveProblem } from '../../formats/options.js'
import { sequenceFormat } from '../../formats/sequence/format.js'
import {
  sequenceCompressionProblem,
  type PairTypes,
  saveAsSequenceFileOptions,
  type SaveAsSequenceFileOptions,
  type SequenceFileOptions,
  type Writable,
  type WritableName,
  writablesProblem
} from '../../formats/sequence/options.js'
import type { Path, Paths } from '../../io/path.js'
import { fileSource } from './read.js'
import { save } from './save.js'

// From JavaScript a writable can be anything, which `writablesProblem` reports.
const typesOf = (key?: { readonly name: WritableName }, value?: { readonly name: WritableName }): PairTypes =>
  ({ key: key?.name, value: value?.name }) as PairTypes

/**
 * The pairs of Hadoop SequenceFiles, in Spark's partitions. They may be compressed with deflate, gzip, bzip2, snappy,
 * LZ4 or zstd.
 *
 * @example
 * pipe(
 *   RDD.parallelize([['a', 1], ['b', 2]]),
 *   RDD.saveAsSequenceFile('counts', Writable.text, Writable.int),
 *   Action.flatMap(() => RDD.collect(RDD.sequenceFile('counts', Writable.text, Writable.int)))
 * )
 * // => [['a', 1], ['b', 2]]
 * @category Binary files
 */
export const sequenceFile = located(
  <K, V>(path: Paths, key: Writable<K>, value: Writable<V>, options: SequenceFileOptions = {}): RDD<Pair<K, V>> => {
    const problem = readProblem(path, options, readOptions) ?? writablesProblem(key, value)
    return fileSource('sequenceFile', path, sequenceFormat, { ...options, ...typesOf(key, value) }, problem)
  }
)

/**
 * Saves pairs as a folder of SequenceFiles that Spark and Hadoop read. The folder appears whole or not at all.
 *
 * @example
 * pipe(
 *   RDD.parallelize([[1n, true]]),
 *   RDD.saveAsSequenceFile('flags', Writable.long, Writable.boolean, { compression: 'gzip' }),
 *   Action.flatMap(() => RDD.count(RDD.sequenceFile('flags', Writable.long, Writable.boolean)))
 * )
 * // => 1
 * @category Binary files
 */
export const saveAsSequenceFile = located(
  <K, V>(
    path: Path,
    key: Writable<K>,
    value: Writable<V>,
    options: SaveAsSequenceFileOptions = {}
  ): ((rdd: RDD<Pair<K, V>>) => Action<void>) => {
    const problem =
      saveProblem(path, options, saveAsSequenceFileOptions) ??
      writablesProblem(key, value) ??
      sequenceCompressionProblem(options)
    return save('saveAsSequenceFile', path, sequenceFormat, { ...options, ...typesOf(key, value) }, problem)
  }
)
