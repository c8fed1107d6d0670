import type { FileSplit, StagedPart, Staging } from './files.js'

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

export type Compression = 'zlib' | 'gzip'

export interface SequenceFormat extends PairTypes {
  readonly compression: Compression | undefined
  readonly compressEach: 'block' | 'record'
}

/** The classes whose instances an object file may hold, under the names that the file knows them by. */
export type NamedClasses = Readonly<Record<string, abstract new (...args: never) => object>>

export interface ObjectFormat {
  readonly classes: NamedClasses
  readonly gzip: boolean
}

export interface ObjectBlock {
  readonly records: ReadonlyArray<unknown>
  /** How many records the file has before these. */
  readonly preceding: number
}

/** A split stands for the records that follow the sync marks which start inside it. Writers run in tasks. */
export interface BinaryHost {
  readonly readPairs: (
    split: FileSplit,
    types: PairTypes,
    maxRecordBytes: number
  ) => Iterable<ReadonlyArray<readonly [unknown, unknown]>>
  readonly writePairs: (
    staging: Staging,
    partition: number,
    pairs: Iterable<unknown>,
    format: SequenceFormat
  ) => StagedPart
  readonly readObjects: (split: FileSplit, classes: NamedClasses, maxRecordBytes: number) => Iterable<ObjectBlock>
  readonly writeObjects: (
    staging: Staging,
    partition: number,
    records: Iterable<unknown>,
    format: ObjectFormat
  ) => StagedPart
}
