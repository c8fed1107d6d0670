import { invalidData } from '../../algebra/error.js'
import { describe } from '../../support/describe.js'

/** An iterator that can be closed while it waits for an element, where its source allows that. */
export interface ClosableIterator<A> {
  readonly next: () => Promise<IteratorResult<A>> | IteratorResult<A>
  readonly close: () => Promise<unknown>
}

interface WebStream<A> {
  readonly getReader: () => { read: () => Promise<IteratorResult<A>>; cancel: () => Promise<void> }
}

type Source<A> = Partial<AsyncIterable<A> & Iterable<A> & WebStream<A> & { readonly destroy: () => void }>

/** What a user's function gave, if `for await` can read it. */
export const asAsyncIterable = <A>(value: AsyncIterable<A> | Iterable<A>): AsyncIterable<A> | Iterable<A> => {
  const source = Object(value) as object
  if (Symbol.asyncIterator in source || Symbol.iterator in source) return value
  throw invalidData(
    `your function has to return an async iterable, such as a stream or the result of an async function*, but returned ${describe(value)}.`
  )
}

export const closableIteratorOf = <A>(value: unknown): ClosableIterator<A> => {
  const source = Object(value) as Source<A>
  // Not every browser can iterate over its streams.
  const reader = source.getReader?.()
  if (reader !== undefined) return { next: () => reader.read(), close: () => reader.cancel() }
  const iterable = asAsyncIterable(value as Iterable<A>)
  const iterator = source[Symbol.asyncIterator]?.() ?? (iterable as Iterable<A>)[Symbol.iterator]()
  const close = async (): Promise<unknown> => {
    // The iterator of a Node stream would close it only after its next chunk.
    if (typeof source.destroy === 'function') source.destroy()
    return iterator.return?.()
  }
  return { next: () => iterator.next(), close }
}
