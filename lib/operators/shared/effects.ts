/** A result that stands for work still to do. To discard it would be to report that work as done. */
import { invalidArgument } from '../../algebra/error.js'

export const refuseTask = <A>(result: A): A => {
  if (typeof result !== 'function') return result
  throw invalidArgument(
    'your function returned a function, such as an IO or a Task, which nothing would call. Call it, as in (a) => save(a)().'
  )
}

export const refuseUnfinished = (result: unknown): void => {
  if (typeof (refuseTask(result) as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function') {
    throw invalidArgument('your function returned a promise, which nothing would await. Use foreachPartitionAsync.')
  }
}
