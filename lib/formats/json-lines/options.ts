import type { Encoder } from 'io-ts'
import type { Known } from '../../support/options.js'
import { partitionByOptions, type PartitionByOptions } from '../options.js'
import { textSaveOptions, type TextSaveOptions } from '../text/options.js'

/** The options of `saveAsJsonLinesFile`. */
export interface SaveAsJsonLinesFileOptions<A> extends TextSaveOptions, PartitionByOptions {
  /** Encodes each element before it is written. */
  readonly codec?: Encoder<A, unknown>
}

/** The names that `saveAsJsonLinesFile` knows. */
export const saveAsJsonLinesFileOptions: Known<SaveAsJsonLinesFileOptions<unknown>> = {
  ...textSaveOptions,
  ...partitionByOptions,
  codec: 'value'
}
