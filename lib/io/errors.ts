import { Failure, isFailure } from '../algebra/error.js'

/** A `CorruptFile`. The problem is one or more whole sentences. */
export const corrupt = (file: string, offset: number, problem: string): Failure =>
  new Failure({ _tag: 'CorruptFile', file, offset, message: `${file}, byte ${offset}: ${problem}` })

/** The error for a file that is no longer as it was listed. */
export const changed = (file: string): Failure =>
  new Failure({
    _tag: 'FileChanged',
    file,
    message:
      `${file} has changed since this run listed it. Read a copy that nothing writes to; ` +
      'after a save over it, read it through a new RDD.'
  })

/** An `Io` error. */
export const ioFailure = (file: string, code: string, message: string): Failure =>
  new Failure({ _tag: 'Io', file, code, message })

/** Whether this is an `Io` error with one of the codes. */
export const hasCode = (thrown: unknown, ...codes: ReadonlyArray<string>): boolean =>
  isFailure(thrown) && thrown.error._tag === 'Io' && codes.includes(thrown.error.code ?? '')

/** Access to a folder does not always come with access to the names beside it or above it. */
export const unlessDenied = <A>(look: () => A): A | undefined => {
  try {
    return look()
  } catch (thrown) {
    if (hasCode(thrown, 'EACCES', 'EPERM')) return undefined
    throw thrown
  }
}

/** For a look or a step of cleaning up whose failure is of no consequence. */
export const quietly = <A>(work: () => A): A | undefined => {
  try {
    return work()
  } catch {
    return undefined
  }
}
