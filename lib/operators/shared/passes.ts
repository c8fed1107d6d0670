/** For operators that pass over their input twice, and rely on finding it the same. */
import { type Failure, invalidData } from '../../algebra/error.js'

export const inputChanged = (how: string): Failure =>
  invalidData(
    `the input changed between two passes: ${how}. A function before this operator is random or keeps state. ` +
      'Make it pure, or put RDD.cache before this operator.'
  )

/** The elements of a partition that an earlier pass has counted. */
export function* ofLength<A>(as: Iterable<A>, length: number): Iterable<A> {
  let count = 0
  for (const a of as) {
    if (++count > length) throw inputChanged(`a partition had ${length} elements, and now has more`)
    yield a
  }
  if (count < length) throw inputChanged(`a partition had ${length} elements, and now has ${count}`)
}
