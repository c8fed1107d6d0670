/** What the encoder and the decoder agree on. Object files store these numbers, so they never change. */

/** The first byte of a page. Object files hold only `Records`. */
export const Contents = {
  Records: 1,
  Pairs: 2,
  /** Pairs whose values are their keys, in one column. */
  Keys: 3
} as const

/** The first byte of a column. */
export const Tag = {
  Undefined: 0,
  Null: 1,
  Boolean: 2,
  Integer: 3,
  Double: 4,
  Long: 5,
  String: 6,
  Binary: 7,
  Array: 8,
  Mixed: 9,
  Tuple: 10,
  Struct: 11,
  Builtin: 12,
  Record: 13,
  Instance: 14,
  /** Only in pages of pairs, so never in an object file. */
  Dictionary: 15
} as const

/**
 * A page holds at most this many values for each of its bytes, and is padded if need be. A column of `null` takes
 * no room, so without this rule a few bytes could ask for any amount of memory.
 */
export const VALUES_PER_BYTE = 4

/** Enough for the deepest key, at two columns for each level, and still within the stack. */
export const DEEPEST_COLUMN = 1024

export type Column = ReadonlyArray<unknown>
