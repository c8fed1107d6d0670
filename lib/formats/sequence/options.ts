import { expecting, type Problem } from '../../support/arguments.js'
import type { Known } from '../../support/options.js'
import type { BlockCompression } from '../binary/blocks.js'
import { type ReadOptions, saveOptions, type SaveOptions } from '../options.js'

export const writableNames = ['text', 'int', 'long', 'longAsNumber', 'double', 'boolean', 'bytes', 'null'] as const

export type WritableName = (typeof writableNames)[number]

declare const value: unique symbol

/** How an `A` is stored as the key or the value of a SequenceFile. */
export interface Writable<in out A> {
  readonly name: WritableName
  readonly [value]?: (a: A) => A
}

export interface PairTypes {
  readonly key: WritableName
  readonly value: WritableName
}

export interface SequenceSettings extends PairTypes {
  readonly compression: BlockCompression | undefined
  readonly compressEach: 'block' | 'record'
}

export type SequenceFileOptions = ReadOptions

export interface SaveAsSequenceFileOptions extends SaveOptions {
  /** Hadoop's `DefaultCodec` or `GzipCodec`. The default is no compression. */
  readonly compression?: BlockCompression
  /** What is compressed as one: about a megabyte of records, which is the default, or each value. */
  readonly compressEach?: 'block' | 'record'
}

export const saveAsSequenceFileOptions: Known<SaveAsSequenceFileOptions> = {
  ...saveOptions,
  compression: 'value',
  compressEach: 'value'
}

const isWritable = (value: unknown): boolean =>
  value instanceof Object && 'name' in value && writableNames.some((name) => name === value.name)

export const writablesProblem = (key: unknown, value: unknown): Problem =>
  expecting(isWritable(key), 'the type of the keys', 'a Writable, such as Writable.text', key) ??
  expecting(isWritable(value), 'the type of the values', 'a Writable, such as Writable.int', value)

export const compressionProblem = ({ compression, compressEach }: SaveAsSequenceFileOptions): Problem =>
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
