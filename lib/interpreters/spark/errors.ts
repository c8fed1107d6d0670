import { Failure } from '../../algebra/error.js'

export const sparkFailure = (message: string, cause?: unknown): Failure =>
  new Failure({ _tag: 'Spark', message, ...(cause === undefined ? {} : { cause }) })
