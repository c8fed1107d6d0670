/** The members of group `g` are at `positions[starts[g]]` and on, up to the start of the next. */
export interface Grouping {
  readonly starts: Int32Array
  readonly positions: Int32Array
}

/** Orders positions, stably, by the group at each. Positions count from `first`. */
export const countingSort = (groups: Int32Array, groupCount: number, first = 0): Grouping => {
  const starts = new Int32Array(groupCount + 1)
  for (let at = 0; at < groups.length; at++) starts[groups[at]]++
  for (let group = 1; group <= groupCount; group++) starts[group] += starts[group - 1]
  const positions = new Int32Array(groups.length)
  for (let at = groups.length - 1; at >= 0; at--) positions[--starts[groups[at]]] = first + at
  return { starts, positions }
}
