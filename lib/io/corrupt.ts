import { Failure } from '../algebra/error.js'

/** A `CorruptFile`. The problem is one or more whole sentences. */
export const corrupt = (file: string, offset: number, problem: string): Failure =>
  new Failure({ _tag: 'CorruptFile', file, offset, message: `${file}, byte ${offset}: ${problem}` })
