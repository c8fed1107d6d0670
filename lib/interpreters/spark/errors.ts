import { Failure } from '../../algebra/error.js'

export const sparkFailure = (message: string, cause?: unknown): Failure =>
  new Failure({ _tag: 'Spark', message, ...(cause === undefined ? {} : { cause }) })

/** Spark reports a result that its driver had no room for as lost. */
export const withMemoryAdvice = (message: string): string =>
  /OutOfMemoryError|TaskResultLost/.test(message)
    ? `${message}\nA JVM may have run out of memory. Each partition of a result passes through the driver's JVM ` +
      'whole: use more partitions, or raise spark.driver.memory and spark.executor.memory.'
    : message
