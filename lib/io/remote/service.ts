/** Makes the requests of a context, on the driver's event loop. Credentials and signed URLs go no further. */
import { HttpStore } from '../http/store.js'
import { isWithin } from '../path.js'
import { Client, resolveOnS3 } from '../s3/client.js'
import type { S3Options } from '../s3/options.js'
import { Writing } from '../s3/writing.js'
import {
  asFailure,
  type Call,
  type Changes,
  isOnS3,
  notYet,
  type Questions,
  type Serving,
  type Stops
} from './calls.js'
import { newStopper, type Patience, Requests } from './requests.js'
import { Prefetched, sharingTails } from './shared-reads.js'
import * as s3 from '../s3/reading.js'

export interface ServiceOptions {
  readonly s3?: S3Options
  readonly tempDir?: string
}

export class Service {
  /** The staging folders of the saves under way. */
  readonly stagings = new Set<string>()
  readonly prefetched: Prefetched
  private readonly closing = newStopper()
  private readonly web: HttpStore
  private readonly client: Client
  private readonly writing: Writing
  private readonly questions: Serving<Questions>

  constructor(
    readonly options: ServiceOptions,
    patience?: Patience
  ) {
    const requests = new Requests(patience)
    const web = (this.web = new HttpStore(requests, options.tempDir))
    const client = (this.client = new Client(options.s3 ?? {}, requests))
    this.writing = new Writing(client)
    this.prefetched = new Prefetched(
      sharingTails((stops, file, range) =>
        isOnS3(file.path) ? s3.read(client, stops, file, range) : web.read(stops, file, range)
      )
    )
    this.questions = {
      resolve: (_, path) => Promise.resolve(this.resolve(path)),
      stat: (stops, path) => (isOnS3(path) ? s3.stat(client, stops, path) : web.stat(stops, path)),
      list: async (stops, path) => (isOnS3(path) ? s3.list(client, stops, path) : []),
      read: (...args) => this.prefetched.read(...args)
    }
  }

  resolve(path: string): string {
    return isOnS3(path) ? resolveOnS3(path) : this.web.resolve(path)
  }

  /** It rejects only with a `Failure`. */
  async call(stops: Stops, call: Call): Promise<unknown> {
    const [name, ...args] = call
    if (call[0] === 'mkdir') this.stagings.add(call[1])
    if (call[0] === 'remove') for (const made of this.stagings) if (isWithin(call[1], made)) this.stagings.delete(made)
    const table: Partial<Serving<Questions & Changes>> = name in this.questions ? this.questions : this.writing
    try {
      return await (Reflect.apply(table[name] as () => unknown, table, [stops, ...args]) as Promise<unknown>)
    } catch (thrown) {
      throw asFailure(thrown)
    }
  }

  /** Stops that leave the requests of a call time to clean up once `hurry` has fired. */
  unhurriedUntil(hurry: AbortSignal): Stops {
    return { signal: this.closing.signal, hurry }
  }

  async close(): Promise<void> {
    const stops = this.unhurriedUntil(AbortSignal.abort(notYet))
    await this.writing.abortWithin(stops, () => true).catch(() => undefined)
    this.closing.abort(notYet)
    this.client.close()
    this.web.close()
  }
}
