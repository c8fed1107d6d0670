/**
 * Arrays to fill. `new Array(n)` would be holey, and `push` copies as it grows; a slice of a packed array is packed,
 * has its size at once, and keeps the kind of its elements.
 */
const LONGEST_KEPT = 1 << 16

const slicesOf = <A>(seed: Array<A>): ((length: number) => Array<A>) => {
  let kept = seed
  return (length) => {
    let array = kept
    while (array.length < length) {
      array = array.concat(array.slice(0, length - array.length))
      if (array.length <= LONGEST_KEPT) kept = array
    }
    return array === kept ? array.slice(0, length) : array
  }
}

export const integerSlots = slicesOf([0])

export const doubleSlots = slicesOf([0.5])

export const slots = slicesOf<unknown>([null])

/** The same integers with room for more. */
export const enlarged = (integers: Int32Array, length: number): Int32Array<ArrayBuffer> => {
  const larger = new Int32Array(length)
  larger.set(integers)
  return larger
}
