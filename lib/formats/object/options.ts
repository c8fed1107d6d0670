import { expecting, type Problem } from '../../support/arguments.js'
import type { Known } from '../../support/options.js'
import { readOptions, type ReadOptions, saveOptions, type SaveOptions } from '../options.js'

/** The classes whose instances an object file may hold, under the names that the file knows them by. */
export type NamedClasses = Readonly<Record<string, abstract new (...args: never) => object>>

export interface ObjectSettings {
  readonly classes: NamedClasses
  readonly gzip: boolean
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

export const objectFileOptions: Known<ObjectFileOptions> = { ...readOptions, classes: 'value' }
export const saveAsObjectFileOptions: Known<SaveAsObjectFileOptions> = {
  ...saveOptions,
  classes: 'value',
  gzip: 'flag'
}

const isClass = (value: unknown): boolean => typeof value === 'function' && value.prototype instanceof Object

export const classesProblem = (classes: unknown = {}): Problem =>
  expecting(
    classes instanceof Object && !Array.isArray(classes) && !isClass(classes) && Object.values(classes).every(isClass),
    'classes',
    'an object of classes, such as { Point }',
    classes
  )
