/** What tasks print, on its way to the driver's own streams. */

type StreamName = 'stdout' | 'stderr'

/** For a worker. Sent as a message, what a task prints arrives before its result, and is not lost with the worker. */
export const redirectOutput = (send: (stream: StreamName, chunk: Uint8Array | string) => void): void => {
  for (const name of ['stdout', 'stderr'] as const) {
    process[name].write = (chunk: string | Uint8Array, ...rest: ReadonlyArray<unknown>): boolean => {
      const encoding = rest.find((given) => typeof given === 'string') as BufferEncoding | undefined
      const isText = typeof chunk === 'string'
      // A copy, because a message takes the whole buffer under a view.
      send(
        name,
        isText && encoding === undefined ? chunk : new Uint8Array(isText ? Buffer.from(chunk, encoding) : chunk)
      )
      for (const callback of rest) if (typeof callback === 'function') process.nextTick(callback)
      return true
    }
  }
}

/** For the driver. As with `console.log`, a reader that has gone away, such as `head`, does not end the program. */
export const print = (name: StreamName, chunk: Uint8Array | string): void => {
  const stream = process[name]
  stream.write(chunk, (error) => {
    if (error && stream.listenerCount('error') === 0) stream.once('error', () => undefined)
  })
}
