/**
 * Arrays to fill from left to right. `new Array(n)` would be holey, and `push` copies as it grows; a slice of a
 * packed array is packed and has its size at once. Past `PREPARED` elements, the filling itself extends it.
 */
const PREPARED = 1 << 14

const slicesOf = <A>(prepare: () => Array<A>): ((length: number) => Array<A>) => {
  let prepared: Array<A> | undefined
  return (length) => (prepared ??= prepare()).slice(0, length)
}

// Parsing gives each array the narrowest element kind, whatever other arrays the program has made.
const repeated = (literal: string): unknown => JSON.parse(`[${`${literal},`.repeat(PREPARED - 1)}${literal}]`)

export const integerSlots = slicesOf(() => repeated('0') as Array<number>)

export const doubleSlots = slicesOf(() => repeated('0.5') as Array<number>)

export const slots = slicesOf(() => repeated('null') as Array<unknown>)
