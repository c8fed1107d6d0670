import type { WritableCompression } from '../../io/compression/compression.js'
import { type CompressionName, writableCompressions } from '../../io/compression/index.js'
import { expecting, type Problem } from '../../support/arguments.js'
import type { Known } from '../../support/options.js'
import { isObject } from '../../support/realm.js'
import { compressionProblem, type ReadOptions, saveOptions, type SaveOptions } from '../options.js'

/** The types that a key or a value can have. */
export const writableNames = ['text', 'int', 'long', 'longAsNumber', 'double', 'boolean', 'bytes', 'null'] as const

/** One of `writableNames`. */
export type WritableName = (typeof writableNames)[number]

declare const value: unique symbol

/** How an `A` is stored as the key or the value of a SequenceFile. */
export interface Writable<in out A> {
  readonly name: WritableName
  readonly [value]?: (a: A) => A
}

/** The types of a file's keys and values. */
export interface PairTypes {
  readonly key: WritableName
  readonly value: WritableName
}

/** The options of a save, with their defaults filled in. */
export interface SequenceSettings extends PairTypes {
  readonly compression: WritableCompression | undefined
  readonly compressEach: 'block' | 'record'
}

/** The options of `sequenceFile`. */
export type SequenceFileOptions = ReadOptions

/** The options of `saveAsSequenceFile`. */
export interface SaveAsSequenceFileOptions extends SaveOptions {
  /** `'deflate'`, also called `'zlib'`, is Hadoop's `DefaultCodec`. The default is `'none'`. */
  readonly compression?: CompressionName | 'zlib' | 'none'
  /** What is compressed as one: about a megabyte of records, which is the default, or each value. */
  readonly compressEach?: 'block' | 'record'
}

/** The names that `saveAsSequenceFile` knows. */
export const saveAsSequenceFileOptions: Known<SaveAsSequenceFileOptions> = {
  ...saveOptions,
  compression: 'value',
  compressEach: 'value'
}

const isWritable = (value: unknown): boolean =>
  isObject(value) && 'name' in value && writableNames.some((name) => name === value.name)

/** Checks that both types are `Writable`s. */
export const writablesProblem = (key: unknown, value: unknown): Problem =>
  expecting(isWritable(key), 'the type of the keys', 'a Writable, such as Writable.text', key) ??
  expecting(isWritable(value), 'the type of the values', 'a Writable, such as Writable.int', value)

/** The compression that the options of a save ask for. */
export const compressionIn = ({ compression = 'none' }: SaveAsSequenceFileOptions): WritableCompression | undefined =>
  compression === 'none' ? undefined : writableCompressions[compression === 'zlib' ? 'deflate' : compression]

/** Checks `compression` and `compressEach`. */
export const sequenceCompressionProblem = ({ compression, compressEach }: SaveAsSequenceFileOptions): Problem =>
  compressionProblem({ compression }, [...Object.keys(writableCompressions), 'zlib']) ??
  expecting(
    [undefined, 'block', 'record'].includes(compressEach),
    'compressEach',
    '"block" or "record"',
    compressEach
  ) ??
  expecting(
    compressEach === undefined || compressionIn({ compression }) !== undefined,
    'compression',
    'set with compressEach',
    compression
  )
