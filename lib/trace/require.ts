import { describe } from '../support/describe.js'
import { invalidArgument, RddException } from '../algebra/error.js'

const has = (value: unknown, field: string): boolean => typeof value === 'object' && value !== null && field in value

const mistakeIn = (value: unknown): string => {
  if (has(value, 'trace')) return 'the { result, trace } of a run. Pass its `.trace`'
  if (typeof value === 'function') return 'a function. Run the IO first, as in `Tracing.run(action)().trace`'
  return `${describe(value)}. Get one with \`Tracing.run(action)().trace\``
}

/** Throws unless the value is a trace. Plain JavaScript has no compiler to say so. */
export const requireTrace = (value: unknown): void => {
  if (['jobs', 'result', 'error'].every((field) => has(value, field))) return
  throw new RddException(invalidArgument(`expected a Trace, but got ${mistakeIn(value)}.`).error)
}
