import type { CompressionName } from '../../io/compression/index.js'
import { expecting, type Problem } from '../../support/arguments.js'
import type { Known } from '../../support/options.js'
import { isObject } from '../../support/realm.js'
import { compressionOptions, readOptions, type ReadOptions, saveOptions, type SaveOptions } from '../options.js'

/** The classes whose instances an object file may hold, under the names that the file knows them by. */
export type NamedClasses = Readonly<Record<string, abstract new (...args: never) => object>>

/** The options of a save, with their defaults filled in. */
export interface ObjectSettings {
  readonly classes: NamedClasses
  readonly compression: CompressionName | undefined
}

/** The options of `objectFile`. */
export interface ObjectFileOptions extends ReadOptions {
  /** The classes that the file was saved with, under the same names. */
  readonly classes?: NamedClasses
}

/** The options of `saveAsObjectFile`. */
export interface SaveAsObjectFileOptions extends SaveOptions {
  /** The classes whose instances the records hold, such as `{ Point }`. The file stores their names, never code. */
  readonly classes?: NamedClasses
  /** Compresses each block, so the parts keep their names and can still be split. The default is `'none'`. */
  readonly compression?: CompressionName | 'none'
  /** Short for `compression: 'gzip'`. */
  readonly gzip?: boolean
}

/** The names that `objectFile` knows. */
export const objectFileOptions: Known<ObjectFileOptions> = { ...readOptions, classes: 'value' }
/** The names that `saveAsObjectFile` knows. */
export const saveAsObjectFileOptions: Known<SaveAsObjectFileOptions> = {
  ...saveOptions,
  ...compressionOptions,
  classes: 'value'
}

const isClass = (value: unknown): boolean => typeof value === 'function' && isObject(value.prototype)

/** Checks the option `classes`. */
export const classesProblem = (classes: unknown = {}): Problem =>
  expecting(
    isObject(classes) && !Array.isArray(classes) && !isClass(classes) && Object.values(classes).every(isClass),
    'classes',
    'an object of classes, such as { Point }',
    classes
  )
