/** A running Spark application: its start, its jobs as requests and answers, and its end. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type Failure, isFailure, messageOf } from '../../algebra/error.js'
import { cancelled } from '../../engine/options.js'
import { warnerOf } from '../options.js'
import { print } from '../remote/printing.js'
import { distFile, executorScript } from '../remote/worker-file.js'
import { bridgeJar } from './bridge-jar.js'
import { sparkFailure } from './errors.js'
import { findInstallation, type Installation, javaMismatch, submitScriptOf } from './installation.js'
import { Jvm, type Launch } from './jvm.js'
import { requireReachable } from './master.js'
import type { Options } from './options.js'
import { masterOf, type Settings, settingsOf } from './settings.js'
import { prepareSubmission, WORKER_SCRIPT } from './submission.js'
import { type Field, listOf, type Message } from './wire.js'

/** One Spark job: some tasks of one stage, after the shuffles that they wait for. */
export interface SparkRequest {
  readonly description: string
  readonly stage: number
  readonly indices: ReadonlyArray<number>
  /** Without it, the tasks run and their pages stay on the executors. */
  readonly onPage?: (index: number, bytes: Uint8Array) => void
}

interface Pending extends Pick<SparkRequest, 'onPage'> {
  readonly settle: (outcome: Message | Failure) => void
}

export type TaskListener = (stage: number, index: number) => void

const STARVED = 'Initial job has not accepted any resources'

/** Spark's log is shown only to those who ask for it, but for the one line that explains a job that never starts. */
const logTo = (options: Options) => {
  let hasWarned = false
  return (text: string): void => {
    if (options.conf?.['spark.log.level'] !== undefined) print('stderr', text)
    if (hasWarned || !text.includes(STARVED)) return
    hasWarned = true
    warnerOf(options)(
      "Spark is waiting for an executor. Check in the cluster's UI that workers have free cores and memory."
    )
  }
}

export class Application {
  private readonly pending = new Map<number, Pending>()
  private requests = 0
  private failure: Failure | undefined
  private onReady: (() => void) | undefined

  readonly jvm: Jvm
  /** The values of `hadoopKeys` that Hadoop's configuration has. */
  hadoop: Settings = new Map()
  /** Each is called for every task that succeeds. */
  readonly listeners = new Set<TaskListener>()
  /** Called with what a task has reported, once it has succeeded. */
  onReport: ((kind: 'observation' | 'metrics' | 'warning', bytes: Buffer) => void) | undefined

  constructor(private readonly launch: Omit<Launch, 'onEvent'>) {
    this.jvm = new Jvm({ ...launch, onEvent: (event) => this.receive(event) })
    void this.jvm.ended.then((failure) => {
      this.failure = failure
      for (const { settle } of this.pending.values()) settle(failure)
    })
  }

  async start(fields: ReadonlyArray<Field>, signal: AbortSignal | undefined): Promise<void> {
    const kill = (): void => this.jvm.kill()
    signal?.addEventListener('abort', kill)
    this.jvm.send('start', ...fields)
    const failure = await Promise.race([this.jvm.ended, new Promise<void>((ready) => (this.onReady = ready))])
    signal?.removeEventListener('abort', kill)
    if (failure === undefined) return
    await this.jvm.stop()
    throw failure
  }

  /** Gives the message that ends the request. Once `signal` has fired, it waits for Spark to cancel, and throws. */
  async run({ description, stage, indices, onPage }: SparkRequest, signal: AbortSignal): Promise<Message> {
    signal.throwIfAborted()
    if (this.failure !== undefined) throw this.failure
    const id = this.requests++
    const cancel = (): void => this.jvm.send('cancel', id)
    this.jvm.send('run', id, description, stage, Number(onPage !== undefined), listOf(indices))
    signal.addEventListener('abort', cancel)
    const outcome = await new Promise<Message | Failure>((settle) => this.pending.set(id, { onPage, settle }))
    signal.removeEventListener('abort', cancel)
    this.pending.delete(id)
    signal.throwIfAborted()
    if (isFailure(outcome)) throw outcome
    return outcome
  }

  async stop(): Promise<void> {
    await this.jvm.stop()
    removeFolder(this.launch.folder)
  }

  private receive(event: Message): void {
    switch (event.name) {
      case 'ready':
        this.hadoop = new Map(event.list(() => [event.string(), event.string()] as const))
        return this.onReady?.()
      case 'fatal':
        return
      case 'print':
        return print(event.number() === 1 ? 'stdout' : 'stderr', event.bytes())
      case 'task': {
        const [stage, index] = [event.number(), event.number()]
        for (const listener of this.listeners) listener(stage, index)
        return
      }
      case 'observation':
      case 'metrics':
      case 'warning':
        return this.onReport?.(event.name, event.bytes())
      case 'page':
        return this.pending.get(event.number())?.onPage?.(event.number(), event.bytes())
      default:
        return this.pending.get(event.number())?.settle(event)
    }
  }
}

const removeFolder = (folder: string): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 })

const launch = async (
  options: Options,
  installation: Installation,
  settings: Settings,
  folder: string
): Promise<Application> => {
  const { signal } = options
  writeFileSync(join(folder, WORKER_SCRIPT), executorScript())
  const { args, env, start } = prepareSubmission(options, settings, installation.home, folder)
  signal?.throwIfAborted()
  const jar = await bridgeJar(installation, distFile('bridge'), folder, signal)
  signal?.throwIfAborted()
  const application = new Application({
    program: submitScriptOf(installation.home),
    args: [...args, pathToFileURL(jar).href, folder],
    env,
    folder,
    onLog: logTo(options)
  })
  await application.start(start, signal)
  return application
}

const submit = async (options: Options, folder: string): Promise<Application> => {
  const installation = findInstallation(options.sparkHome)
  const settings = settingsOf(options, installation.home)
  await requireReachable(masterOf(settings), options.signal)
  try {
    return await launch(options, installation, settings, folder)
  } catch (thrown) {
    if (!isFailure(thrown) || thrown.error._tag !== 'Spark') throw thrown
    const mismatch = javaMismatch(installation)
    throw mismatch === undefined ? thrown : sparkFailure(`${mismatch}\n${thrown.message}`, thrown.error.cause)
  }
}

/** Throws a `Failure`, and then leaves nothing behind. */
export const startApplication = async (options: Options): Promise<Application> => {
  let folder: string | undefined
  try {
    folder = mkdtempSync(resolve(options.tempDir ?? tmpdir(), 'rdd-ts-spark-'))
    return await submit(options, folder)
  } catch (thrown) {
    if (folder !== undefined) removeFolder(folder)
    if (options.signal?.aborted === true) throw cancelled(options.signal)
    throw isFailure(thrown) ? thrown : sparkFailure(`cannot start Spark: ${messageOf(thrown)}`, thrown)
  }
}
