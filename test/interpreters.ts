import * as E from 'fp-ts/lib/Either.js'
import { Lazy, Strict, Tracing } from 'rdd-ts'
import { runOnWarmThreads } from '../lib/interpreters/parallel/fixtures/warm.js'

/** An error without the place in the test's own source, which only the tests of locations care about. */
export const withoutLocation = ({ location, ...error }) =>
  location === undefined ? error : { ...error, message: error.message.split(`\n    at ${location}`)[0] }

/** An interpreter behind one asynchronous face: `attempt` gives the Either, `run` the value, `failure` the error. */
export const uniform = (name, runWith) => {
  const located = async (action, options = {}) => runWith(options)(action)()
  const attempt = async (action, options) => E.mapLeft(withoutLocation)(await located(action, options))
  return {
    name,
    attempt,
    located,
    run: async (action, options) => {
      const result = await attempt(action, options)
      if (E.isLeft(result)) throw new Error(`${name} failed: ${result.left.message}`, { cause: result.left })
      return result.right
    },
    failure: async (action, options) => {
      const result = await attempt(action, options)
      if (E.isRight(result)) throw new Error(`${name} was expected to fail`)
      return result.left
    }
  }
}

// Only Lazy has a fallback to test there. Parallel cannot revive a function without compiling it.
const onlyLazy = process.execArgv.includes('--disallow-code-generation-from-strings')
const applies = ({ name }) => !onlyLazy || name === 'Lazy'

/** Those that run user functions on this thread, where a test can watch them. */
export const inProcess = [
  uniform('Strict', Strict.runWith),
  uniform('Lazy', Lazy.runWith),
  uniform('Tracing', (options) => (action) => () => Tracing.runWith(options)(action)().result)
].filter(applies)

/** All that need no Java. Use as `describe.each(interpreters)('$name', ({ run, failure }) => …)`. */
export const interpreters = [...inProcess, uniform('Parallel', runOnWarmThreads)].filter(applies)
