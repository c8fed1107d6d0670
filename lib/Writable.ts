/**
 * Hadoop's writables: the types of the keys and values of a SequenceFile.
 * A value that its writable cannot hold exactly is an error, never rounded or wrapped.
 */
import type { Writable, WritableName } from './formats/sequence/options.js'

export type { Writable }

const writable = <A>(name: WritableName): Writable<A> => Object.freeze({ name })

/** `Text`. */
export const text: Writable<string> = writable('text')

/** `IntWritable`: a whole number of 32 bits. */
export const int: Writable<number> = writable('int')

/** `LongWritable`, with all of its 64 bits. */
export const long: Writable<bigint> = writable('long')

/** `LongWritable`, for counts and times: whole numbers up to `Number.MAX_SAFE_INTEGER` either side of 0. */
export const longAsNumber: Writable<number> = writable('longAsNumber')

/** `DoubleWritable`. */
export const double: Writable<number> = writable('double')

/** `BooleanWritable`. */
export const boolean: Writable<boolean> = writable('boolean')

/** `BytesWritable`. */
export const bytes: Writable<Uint8Array> = writable('bytes')

const nothing: Writable<null> = writable('null')

export {
  /** `NullWritable`, for a file of keys alone or values alone. */
  nothing as null
}
