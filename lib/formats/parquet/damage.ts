import { isFailure } from '../../algebra/error.js'
import { problemOf } from '../../io/compression/file.js'
import { corrupt } from '../../io/errors.js'

/** Runs work on a file's bytes. What it throws becomes a `CorruptFile`. */
export const parsing = <A>(path: string, offset: number, subject: string, work: () => A): A => {
  try {
    return work()
  } catch (thrown) {
    if (isFailure(thrown)) throw thrown
    throw corrupt(
      path,
      offset,
      `${subject} is not valid (${problemOf(thrown)}). The file is damaged: copy or write it again.`
    )
  }
}

/** For use within `parsing`, which reports the problem. */
export const check = (holds: boolean, problem: string): void => {
  if (!holds) throw new Error(problem)
}

/** Whether a size that a file states is a whole number from 0 to `most`. */
export const isCount = (n: number, most: number): boolean => Number.isSafeInteger(n) && n >= 0 && n <= most
