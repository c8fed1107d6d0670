/** Spark tries a standalone master for a minute before it gives up. Connecting first makes that failure prompt. */
import { connect } from 'node:net'
import { messageOf } from '../../algebra/error.js'
import { isInstance } from '../../support/realm.js'
import { sparkFailure } from './errors.js'

const SCHEME = 'spark://'
const TIMEOUT_MILLISECONDS = 10_000

const probe = (address: string, signal: AbortSignal | undefined): Promise<void> =>
  new Promise((resolve, reject) => {
    const [, host, port] = /^\[?(.+?)]?:(\d+)$/.exec(address) ?? [undefined, undefined, undefined]
    if (host === undefined) throw new Error(`${address} is not a host and a port`)
    const socket = connect({ host, port: Number(port), signal, timeout: TIMEOUT_MILLISECONDS })
    socket.on('timeout', () => socket.destroy(new Error(`${address} does not answer`)))
    socket.on('error', reject)
    socket.on('connect', () => {
      socket.destroy()
      resolve()
    })
  })

/** A host with several addresses fails with an `AggregateError` that has no message of its own. */
const reasonsOf = (thrown: unknown): ReadonlyArray<string> =>
  isInstance(thrown, AggregateError) ? thrown.errors.flatMap(reasonsOf) : [messageOf(thrown).replace(/^\w*Error: /, '')]

/** One of several masters is enough. Other cluster managers are left to Spark. */
export const requireReachable = async (master: string, signal: AbortSignal | undefined): Promise<void> => {
  if (!master.startsWith(SCHEME)) return
  const addresses = master.slice(SCHEME.length).split(',')
  try {
    await Promise.any(addresses.map((address) => probe(address, signal)))
  } catch (cause) {
    const advice = 'Check that it is running, and use the spark://host:port from the top of its web page.'
    throw sparkFailure(`cannot reach the Spark master ${master}: ${reasonsOf(cause).join('; ')}. ${advice}`, cause)
  }
}
