/** S3 and the web, as the driver's thread of one context sees them. */
import { Failure } from '../../algebra/error.js'
import type { FileSystem } from '../../algebra/host.js'
import { unlessAborted } from '../../support/abort.js'
import { withSameNames } from '../names.js'
import { EffectLink } from './effect-link.js'
import { type Link, withRemoteFiles } from './file-system.js'
import { SeenFiles } from './readers.js'
import type { Patience } from './requests.js'
import { Service, type ServiceOptions } from './service.js'

const outsideAnyStep = (): never => {
  throw new Failure({ _tag: 'Unsupported', message: 'only readers and saves can wait for S3 or the web.' })
}

export class RemoteFiles {
  readonly service: Service
  readonly fileSystem: FileSystem
  /** Whether a path on S3 or on the web has been named. Until then there is nothing to wait for. */
  isUsed = false
  readonly seen = new SeenFiles()
  private running: { step?: EffectLink } | undefined
  private link: () => Link = outsideAnyStep

  constructor(options: ServiceOptions, patience?: Patience) {
    this.service = new Service(options, patience)
    this.fileSystem = withRemoteFiles(
      () => this.link(),
      (path) => ((this.isUsed = true), this.service.resolve(path))
    )
  }

  /** Whether the step that is running has gone on without an answer. It will be run again. */
  get isGuessing(): boolean {
    return this.running?.step?.answers.hasMissed === true
  }

  close(): Promise<void> {
    return this.service.close()
  }

  /** Runs synchronous work whose calls go through this link. */
  through<A>(link: () => Link, work: () => A): A {
    const outer = this.link
    this.link = link
    try {
      return work()
    } finally {
      this.link = outer
    }
  }

  /** Runs a step as often as it takes, and yields what has to be awaited before each further attempt. */
  *settle<A>(work: () => A, signal: AbortSignal | undefined): Generator<() => Promise<unknown>, A> {
    const { service } = this
    const isCleanUp = signal?.aborted === true && service.stagings.size > 0
    const names: Array<unknown> = []
    let soundNames = 0
    const made: { step?: EffectLink } = {}
    const link = (): EffectLink => {
      if (made.step === undefined && !isCleanUp) signal?.throwIfAborted()
      return (made.step ??= new EffectLink(service, this.seen, signal, () => (soundNames = names.length)))
    }
    try {
      for (;;) {
        try {
          this.running = made
          const value = withSameNames(names, () => this.through(link, work))
          if (made.step?.answers.hasMissed !== true) return value
        } catch (thrown) {
          if (made.step?.answers.hasMissed !== true) throw thrown
        } finally {
          this.running = undefined
        }
        const step = link()
        const due = step.answers.due() ?? Promise.resolve()
        // As on a local disk, a commit that has begun is not cancelled. Its requests are only hurried.
        yield () => unlessAborted(due, step.hasChanged || isCleanUp ? undefined : signal)
        // What was drawn after a guess may belong to a path that the step will not take.
        names.length = soundNames
        step.restart()
      }
    } finally {
      made.step?.answers.close()
    }
  }
}
