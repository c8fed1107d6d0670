/** The first index below `length` where `holds`, or else `length`. Once it holds, it has to hold for all later ones. */
export const firstIndexWhere = (length: number, holds: (index: number) => boolean): number => {
  let low = 0
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1
    if (holds(middle)) high = middle
    else low = middle + 1
  }
  return low
}
