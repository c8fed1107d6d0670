import { randomBytes } from '../../io/names.js'
import type { Input } from '../format.js'
import { type FileSplit, splitsByFile } from '../splits.js'

/** The length of a sync mark, as in Hadoop. */
export const SYNC_BYTES = 16

/** Bytes that no record of the file will have by chance or by design, so that a reader can start anywhere. */
export const newSync = (): Buffer => Buffer.from(randomBytes(SYNC_BYTES))

/** Hadoop cuts no split smaller than the distance between sync marks. */
const LEAST_SPLIT_BYTES = 102_400

/**
 * A split stands for the records that follow the sync marks which start inside it. Even a part with no records has a
 * header, so an empty file is a truncated one, and gets a split whose reader says so.
 */
export const syncedSplits = (input: Input): ReadonlyArray<FileSplit> =>
  splitsByFile(input, LEAST_SPLIT_BYTES).flatMap((splits, i) =>
    splits.length > 0 ? splits : [{ file: input.files[i], start: 0, end: 0 }]
  )
