/** SequenceFiles, to exchange pairs with Hadoop and Spark, and object files, to keep any records for later. */
import type { Decoder } from 'io-ts'
import type { Action } from '../algebra/action.js'
import { expecting, type Problem } from '../algebra/arguments.js'
import {
  type Compression,
  type NamedClasses,
  type ObjectFormat,
  type PairTypes,
  type SequenceFormat,
  type Writable,
  writableNames
} from '../algebra/host/binary.js'
import type { FileSplit, Path, Paths } from '../algebra/host/files.js'
import { isGzip } from '../algebra/host/text.js'
import type { DriverContext, Pair, RDD, TaskContext } from '../algebra/node.js'
import type { Known } from '../algebra/options.js'
import { portable } from '../algebra/portable.js'
import { Batches } from '../algebra/runs.js'
import { codecProblem, decodeFailure } from '../algebra/validation.js'
import { DEFAULT_MAX_RECORD_BYTES, fileSource, type ReadOptions, readOptions, readProblem } from './files/read.js'
import { type PartWriter, save, type SaveOptions, saveOptions, saveProblem } from './files/save.js'
import { minPartitionsIn, type SplitRule, splitsByFile } from './files/splits.js'

export type SequenceFileOptions = ReadOptions

export interface SaveAsSequenceFileOptions extends SaveOptions {
  /** Hadoop's `DefaultCodec` or `GzipCodec`. The default is no compression. */
  readonly compression?: Compression
  /** What is compressed as one: about a megabyte of records, which is the default, or each value. */
  readonly compressEach?: 'block' | 'record'
}

export interface ObjectFileOptions extends ReadOptions {
  /** The classes that the file was saved with, under the same names. */
  readonly classes?: NamedClasses
}

export interface SaveAsObjectFileOptions extends SaveOptions {
  /** The classes whose instances the records hold, such as `{ Point }`. The file stores their names, never code. */
  readonly classes?: NamedClasses
  /** Compresses each block, so the parts keep their names and can still be split. */
  readonly gzip?: boolean
}

const saveAsSequenceFileOptions: Known<SaveAsSequenceFileOptions> = {
  ...saveOptions,
  compression: 'value',
  compressEach: 'value'
}
const objectFileOptions: Known<ObjectFileOptions> = { ...readOptions, classes: 'value' }
const saveAsObjectFileOptions: Known<SaveAsObjectFileOptions> = { ...saveOptions, classes: 'value', gzip: 'flag' }

/** Hadoop cuts no split smaller than the distance between sync marks. */
const rule: SplitRule = { leastBytes: 102_400, canSplit: (path) => !isGzip(path) }

const listSplits =
  (paths: Paths, { minPartitions }: ReadOptions) =>
  (context: DriverContext): ReadonlyArray<FileSplit> => {
    const files = context.host.files.list(paths)
    // Even a part with no records has a header, so an empty file is a truncated one, and its reader has to say so.
    return splitsByFile(files, minPartitionsIn(context, minPartitions), rule).flatMap((splits, i) =>
      splits.length > 0 ? splits : [{ file: files[i], start: 0, end: 0 }]
    )
  }

const isWritable = (value: unknown): boolean =>
  value instanceof Object && 'name' in value && writableNames.some((name) => name === value.name)

const writablesProblem = (key: unknown, value: unknown): Problem =>
  expecting(isWritable(key), 'the type of the keys', 'a Writable, such as Writable.text', key) ??
  expecting(isWritable(value), 'the type of the values', 'a Writable, such as Writable.int', value)

const compressionProblem = ({ compression, compressEach }: SaveAsSequenceFileOptions): Problem =>
  expecting([undefined, 'zlib', 'gzip'].includes(compression), 'compression', '"zlib" or "gzip"', compression) ??
  expecting(
    [undefined, 'block', 'record'].includes(compressEach),
    'compressEach',
    '"block" or "record"',
    compressEach
  ) ??
  expecting(
    compressEach === undefined || compression !== undefined,
    'compression',
    'set with compressEach',
    compression
  )

const isClass = (value: unknown): boolean => typeof value === 'function' && value.prototype instanceof Object

const classesProblem = (classes: unknown = {}): Problem =>
  expecting(
    classes instanceof Object && !Array.isArray(classes) && !isClass(classes) && Object.values(classes).every(isClass),
    'classes',
    'an object of classes, such as { Point }',
    classes
  )

const readPairs = portable(
  'binary/readPairs',
  <K, V>(types: PairTypes, maxRecordBytes: number) =>
    (split: FileSplit, { host }: TaskContext): Iterable<Pair<K, V>> =>
      new Batches(host.binary.readPairs(split, types, maxRecordBytes)) as Iterable<Pair<K, V>>
)

/**
 * The pairs of Hadoop SequenceFiles, in Spark's partitions. They may be compressed with zlib or gzip.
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
export const sequenceFile = <K, V>(
  path: Paths,
  key: Writable<K>,
  value: Writable<V>,
  options: SequenceFileOptions = {}
): RDD<Pair<K, V>> =>
  fileSource('sequenceFile', path, readProblem(path, options, readOptions) ?? writablesProblem(key, value), () => ({
    list: listSplits(path, options),
    read: readPairs<K, V>({ key: key.name, value: value.name }, options.maxRecordBytes ?? DEFAULT_MAX_RECORD_BYTES)
  }))

const writePairs = portable(
  'binary/writePairs',
  (format: SequenceFormat): PartWriter<unknown> =>
    (pairs, { host, partition }, staging) =>
      host.binary.writePairs(staging, partition, pairs, format)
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
export const saveAsSequenceFile = <K, V>(
  path: Path,
  key: Writable<K>,
  value: Writable<V>,
  options: SaveAsSequenceFileOptions = {}
): ((rdd: RDD<Pair<K, V>>) => Action<void>) => {
  const problem =
    saveProblem(path, options, saveAsSequenceFileOptions) ?? writablesProblem(key, value) ?? compressionProblem(options)
  return save('saveAsSequenceFile', path, options, problem, () => {
    const { compression, compressEach = 'block' } = options
    return writePairs({ key: key.name, value: value.name, compression, compressEach })
  })
}

const readObjects = portable(
  'binary/readObjects',
  <A>(codec: Decoder<unknown, A>, classes: NamedClasses, maxRecordBytes: number) => {
    function* batches(split: FileSplit, { host }: TaskContext): Generator<ReadonlyArray<A>, void> {
      for (const { records, preceding } of host.binary.readObjects(split, classes, maxRecordBytes)) {
        yield records.map((record, i) => {
          const result = codec.decode(record)
          if (result._tag === 'Right') return result.right
          throw decodeFailure(`record ${preceding + i + 1} of ${split.file.path}`, result.left)
        })
      }
    }
    return (split: FileSplit, context: TaskContext): Iterable<A> => new Batches(batches(split, context))
  }
)

/**
 * The records that `saveAsObjectFile` saved, each checked by an io-ts codec. Nothing in a file is run as code.
 *
 * @example
 * pipe(
 *   RDD.parallelize([{ name: 'Ada', born: 1815 }]),
 *   RDD.saveAsObjectFile('people'),
 *   Action.flatMap(() => RDD.collect(RDD.objectFile('people', t.type({ name: t.string, born: t.number }))))
 * )
 * // => [{ name: 'Ada', born: 1815 }]
 * @category Binary files
 */
export const objectFile = <A>(path: Paths, codec: Decoder<unknown, A>, options: ObjectFileOptions = {}): RDD<A> => {
  const problem =
    readProblem(path, options, objectFileOptions) ?? codecProblem(codec) ?? classesProblem(options.classes)
  return fileSource('objectFile', path, problem, () => ({
    list: listSplits(path, options),
    read: readObjects(codec, { ...options.classes }, options.maxRecordBytes ?? DEFAULT_MAX_RECORD_BYTES)
  }))
}

const writeObjects = portable(
  'binary/writeObjects',
  (format: ObjectFormat): PartWriter<unknown> =>
    (records, { host, partition }, staging) =>
      host.binary.writeObjects(staging, partition, records, format)
)

/**
 * Saves records with their types, as a folder of object files with checksums. The folder appears whole or not at all.
 *
 * @example
 * pipe(
 *   RDD.parallelize([new Set([1n]), undefined]),
 *   RDD.saveAsObjectFile('things'),
 *   Action.flatMap(() => RDD.collect(RDD.objectFile('things', t.unknown)))
 * )
 * // => [new Set([1n]), undefined]
 * @category Binary files
 */
export const saveAsObjectFile = (
  path: Path,
  options: SaveAsObjectFileOptions = {}
): ((rdd: RDD<unknown>) => Action<void>) =>
  save(
    'saveAsObjectFile',
    path,
    options,
    saveProblem(path, options, saveAsObjectFileOptions) ?? classesProblem(options.classes),
    () => writeObjects({ classes: { ...options.classes }, gzip: options.gzip === true })
  )
