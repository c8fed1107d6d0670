import { expecting, type Problem } from '../../support/arguments.js'
import type { Known } from '../../support/options.js'
import { rowFileOptions, type RowFileOptions } from '../text/options.js'

/** The options of `jsonFile` and `jsonFileEither`. */
export interface JsonFileOptions extends RowFileOptions {
  /** The keys and indices that lead to the array, such as `['features']` in GeoJSON. By default the document is the array. */
  readonly at?: ReadonlyArray<string | number>
}

/** The names that `jsonFile` knows. */
export const jsonFileOptions: Known<JsonFileOptions> = { ...rowFileOptions, at: 'value' }

/** Checks the option `at`. */
export const atProblem = ({ at = [] }: JsonFileOptions): Problem =>
  expecting(
    Array.isArray(at) && at.every((step) => typeof step === 'string' || (Number.isInteger(step) && step >= 0)),
    'at',
    "an array of keys and indices, such as ['features']",
    at
  )
