/** Spark's slicing: slice `i` is [i·length div count, (i + 1)·length div count). */
export const evenSlices = <A>(
  length: number,
  count: number,
  slice: (from: number, to: number) => A
): ReadonlyArray<A> => {
  // The product can pass 2^53.
  const edge = (i: number): number => Number((BigInt(i) * BigInt(length)) / BigInt(count))
  return Array.from({ length: count }, (_, i) => slice(edge(i), edge(i + 1)))
}

export const indices = (from: number, to: number): ReadonlyArray<number> =>
  Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i)
