/** What every request has: its turn, a time limit, and retries that back off and end. */
import { isFailure } from '../../algebra/error.js'
import { unlessAborted } from '../../support/abort.js'
import { ioFailure } from '../errors.js'
import type { Stops } from './calls.js'

/** In milliseconds, but for `attempts`. */
export interface Patience {
  readonly attempts: number
  readonly firstDelay: number
  /** How long a server may be silent. It is given two such attempts. */
  readonly silence: number
}

const usualPatience: Patience = { attempts: 8, firstDelay: 50, silence: 20_000 }

const MOST_AT_ONCE = 32
const MOST_TIMEOUTS = 2
const HURRIED_MS = 2000
const LONGEST_DELAY_MS = 10_000
/** A limit is counted in ticks, so that a thread that was busy does not blame the server. */
const TICK_MS = 100
/** The slowest transfers that are not given up, in bytes per millisecond. An upload reports no progress. */
const [SLOWEST_DOWNLOAD, SLOWEST_UPLOAD] = [1, 32]

// Taken now, so that a test's fake timers cannot stop a run.
const { setInterval, clearInterval, setTimeout, clearTimeout } = globalThis

/** Why an attempt failed. It holds nothing that a server or a client library wrote, since that may repeat a secret. */
export class Refusal extends Error {
  constructor(
    readonly code: string,
    reason: string,
    /** In milliseconds. Without it, another attempt would not help. */
    readonly retryAfter?: number
  ) {
    super(reason)
  }
}

const statusCodes: Readonly<Partial<Record<number, string>>> = { 401: 'EACCES', 403: 'EACCES', 404: 'ENOENT' }
const TRANSIENT: ReadonlySet<number> = new Set([408, 429, 500, 502, 503, 504])

/** `Retry-After` holds seconds or a date. */
const delayIn = (header = '0'): number =>
  /^\d+$/.test(header) ? 1000 * Number(header) : Date.parse(header) - Date.now()

export const refusalOf = (status: number, detail: string, retryAfter?: string): Refusal =>
  new Refusal(
    statusCodes[status] ?? 'EIO',
    `the server answered ${status}${detail}`,
    TRANSIENT.has(status) ? delayIn(retryAfter) || 0 : undefined
  )

export const cutShort = (): Refusal => new Refusal('ECONNRESET', 'the connection ended before the reply did', 0)

const cures: Readonly<Partial<Record<string, string>>> = {
  ENOTFOUND: 'Check the name of the host',
  ECONNREFUSED: 'Check the address, and that the server is running'
}

const asRefusal = (thrown: unknown): Refusal => {
  if (thrown instanceof Refusal) return thrown
  const { code = 'EIO', name } = thrown as NodeJS.ErrnoException
  const isLasting = /ENOTFOUND|CERT|SIGNATURE|ERR_INVALID/.test(code)
  const cure = cures[code] === undefined ? '' : `. ${cures[code]}`
  return new Refusal(code, `the request failed with ${code === 'EIO' ? name : code}${cure}`, isLasting ? undefined : 0)
}

export const sleep = async (milliseconds: number, { signal, hurry }: Stops): Promise<void> => {
  let timer: NodeJS.Timeout | undefined
  const slept = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)))
  await unlessAborted(slept, signal, hurry).finally(() => clearTimeout(timer))
}

/** Node would warn of a leak at the eleventh request that listens. */
export const allowListeners = (signal: AbortSignal): void =>
  process.getBuiltinModule('node:events').setMaxListeners(0, signal)

export const newStopper = (): AbortController => {
  const stopper = new AbortController()
  allowListeners(stopper.signal)
  return stopper
}

export interface Attempt {
  readonly signal: AbortSignal
  /** Moves the time limit, for bytes that have arrived. */
  readonly received: (bytes: number) => void
  /** The next attempt has less to do, so this one does not count. */
  readonly advanced: () => void
}

export interface Subject {
  readonly verb: string
  readonly path: string
  /** That the server has to take or copy before it can answer. */
  readonly bytes?: number
}

/** All the requests of a context. */
export class Requests {
  private running = 0
  private readonly waiting: Array<() => void> = []

  constructor(private readonly patience = usualPatience) {}

  /** A `Failure` that `send` throws is final. */
  async run<A>(stops: Stops, subject: Subject, send: (attempt: Attempt) => Promise<A>): Promise<A> {
    const { verb, path: file } = subject
    const count = { attempts: 0, timeouts: 0 }
    const advanced = (): void => void (count.attempts = count.timeouts = 0)
    for (;;) {
      try {
        return await this.inTurn(() => this.limited(stops, subject, (attempt) => send({ ...attempt, advanced })))
      } catch (thrown) {
        stops.signal.throwIfAborted()
        if (isFailure(thrown)) throw thrown
        const { code, message, retryAfter } = asRefusal(thrown)
        if (retryAfter !== undefined) stops.hurry?.throwIfAborted()
        const isSpent =
          ++count.attempts >= this.patience.attempts || (code === 'ETIMEDOUT' && ++count.timeouts >= MOST_TIMEOUTS)
        if (retryAfter === undefined || isSpent) {
          const tried = count.attempts > 1 ? ` in ${count.attempts} attempts` : ''
          throw ioFailure(file, code, `cannot ${verb} ${file}${tried}: ${message}.`)
        }
        const backOff = this.patience.firstDelay * 2 ** count.attempts * (0.25 + Math.random() / 4)
        await sleep(Math.min(Math.max(retryAfter, backOff), LONGEST_DELAY_MS), stops)
      }
    }
  }

  private async inTurn<A>(work: () => Promise<A>): Promise<A> {
    if (this.running < MOST_AT_ONCE) this.running++
    else await new Promise<void>((proceed) => this.waiting.push(proceed))
    try {
      return await work()
    } finally {
      const next = this.waiting.shift()
      if (next === undefined) this.running--
      else next()
    }
  }

  private async limited<A>(
    { signal, hurry }: Stops,
    { bytes = 0 }: Subject,
    send: (attempt: Omit<Attempt, 'advanced'>) => Promise<A>
  ): Promise<A> {
    signal.throwIfAborted()
    const { silence } = this.patience
    const own = new AbortController()
    let left = silence + bytes / SLOWEST_UPLOAD
    const timer = setInterval(() => {
      left = Math.min(left, hurry?.aborted === true ? HURRIED_MS : Infinity) - TICK_MS
      if (left <= 0) own.abort(new Refusal('ETIMEDOUT', 'the server was silent or too slow', 0))
    }, TICK_MS)
    const received = (count: number): void => void (left = Math.min(silence, left + count / SLOWEST_DOWNLOAD))
    try {
      return await unlessAborted(send({ signal: own.signal, received }), signal, own.signal)
    } catch (thrown) {
      own.abort()
      throw thrown
    } finally {
      clearInterval(timer)
    }
  }
}

/** Works on all items, several at a time. After a failure it starts no more, and waits for those under way. */
export const forAll = async <A>(items: Iterable<A>, work: (item: A) => Promise<unknown>): Promise<void> => {
  const queue = [...items].values()
  const failures: Array<unknown> = []
  const lane = async (): Promise<void> => {
    for (const item of queue)
      if (failures.length === 0) await work(item).catch((thrown: unknown) => failures.push(thrown))
  }
  await Promise.all(Array.from({ length: MOST_AT_ONCE / 2 }, lane))
  if (failures.length > 0) throw failures[0]
}
