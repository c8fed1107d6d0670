/** Fails a task before one key's array fills the heap, since V8 would end the whole process. */
import { invalidData } from '../../algebra/error.js'
import { showWithin } from '../../algebra/literal.js'
import { digits } from '../../support/words.js'
import { readHeap } from './gauge.js'

/** Beyond this share of the limit, V8 may give up at any moment. */
const LAST_SHARE = 0.85

const LONGEST_KEY = 200

const fits = (bytes: number, share: number): boolean => {
  const { used, limit } = readHeap()
  return used + bytes < share * limit
}

/** Refuses only after a collection, since garbage is no reason. */
export const requireRoom = (bytes: number, key: unknown, values: number): void => {
  if (fits(bytes, LAST_SHARE)) return
  process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc')
  process.getBuiltinModule('node:vm').runInNewContext('globalThis.gc?.()')
  // With less to spare, the next collection would come at once.
  if (fits(bytes, LAST_SHARE - 0.05)) return
  throw invalidData(
    `the ${digits(values)} values of the key ${showWithin(LONGEST_KEY)(key)} do not fit in memory as an ` +
      'array. Use flatMapSortedGroups, scanByKey, asOfJoin or join, which stream a key, or combine its values with ' +
      'reduceByKey or aggregateByKey.'
  )
}
