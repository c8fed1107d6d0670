/** Notices a `Date` whose time of day the codec of a save drops. */
import type { Encoder } from 'io-ts'
import { schemaOfEncoder } from '../../schema/read.js'
import { lostTimeOfDay, timeOfDayFinder } from '../codecs/time-of-day.js'
import type { Warn } from '../format.js'
import { encodeWith } from '../elements.js'

/** As `encodeWith`. It warns of the first such field. */
export const watchedEncoder = (
  codec: Encoder<never, unknown> | undefined,
  warn?: Warn
): ((element: unknown) => unknown) => {
  const encode = encodeWith(codec) as (element: unknown) => unknown
  let find = codec && timeOfDayFinder(schemaOfEncoder(codec))
  if (find === undefined) return encode
  return (element) => {
    const field = find?.(element)
    if (field !== undefined) {
      find = undefined
      warn?.(lostTimeOfDay(field))
    }
    return encode(element)
  }
}
