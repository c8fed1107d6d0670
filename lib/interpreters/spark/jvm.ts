/** The process that spark-submit becomes, and the pipes to it. Bridge.scala is the other side. */
import { type ChildProcessByStdio, execFileSync, spawn } from 'node:child_process'
import { closeSync, constants, openSync } from 'node:fs'
import { Socket } from 'node:net'
import { join } from 'node:path'
import type { Readable, Writable } from 'node:stream'
import type { Failure } from '../../algebra/error.js'
import { sparkFailure } from './errors.js'
import { Channel, deframer, type Field, frame, type Message } from './wire.js'

export interface Launch {
  readonly program: string
  readonly args: ReadonlyArray<string>
  readonly env: NodeJS.ProcessEnv
  /** Private to this user. The named pipes are made here. */
  readonly folder: string
  readonly onLog: (text: string) => void
  readonly onEvent: (event: Message) => void
}

const KEPT_LOG_LINES = 12
const KEPT_LOG_CHARACTERS = 64 * 1024
/** Longer than the bridge gives itself to stop. */
const STOP_PATIENCE_MILLISECONDS = 20_000

/** Opens one end of a named pipe at once, with a descriptor that stands in for the other end until it is closed. */
const openEnd = (path: string, flags: number): readonly [end: number, standIn: number] => {
  const standIn = openSync(path, constants.O_RDWR)
  return [openSync(path, flags), standIn]
}

const closing = (emitter: Socket | Jvm['child']): Promise<void> =>
  new Promise((resolve) => emitter.once('close', () => resolve()))

export class Jvm {
  private readonly child: ChildProcessByStdio<Writable, Readable, Readable>
  private readonly standIns: Array<number>
  private log = ''
  private lastWords: string | undefined
  private isGone = false

  /** For calls to Hadoop, which block. */
  readonly files: Channel
  /** Resolves, to the reason, once the process has ended and all its events have been passed on. */
  readonly ended: Promise<Failure>

  constructor({ program, args, env, folder, onLog, onEvent }: Launch) {
    const pipes = ['events', 'answers', 'calls'].map((name) => join(folder, name))
    execFileSync('mkfifo', pipes)
    const { O_RDONLY, O_WRONLY } = constants
    const ends = [O_RDONLY, O_RDONLY, O_WRONLY].map((flags, i) => openEnd(pipes[i], flags))
    const [events, answers, calls] = ends.map(([end]) => end)
    this.standIns = ends.map(([, standIn]) => standIn)
    this.files = new Channel(answers, calls, () => {
      throw this.obituary()
    })

    const receive = (event: Message): void => {
      if (event.name === 'fatal') this.lastWords = event.string()
      if (event.name === 'ready') this.closeStandIns()
      onEvent(event)
    }
    const socket = new Socket({ fd: events, readable: true, writable: false }).on('data', deframer(receive))

    // In a process group of its own, Ctrl-C is for the program to handle. The JVM ends when its stdin does.
    this.child = spawn(program, args, { env, detached: true })
    this.child.on('error', (error) => (this.lastWords = error.message))
    this.child.on('exit', () => this.kill())
    this.child.stdin.on('error', () => this.kill())
    for (const output of [this.child.stdout, this.child.stderr]) {
      output.setEncoding('utf8').on('data', (text: string) => {
        this.log = (this.log + text).slice(-KEPT_LOG_CHARACTERS)
        onLog(text)
      })
    }
    this.ended = Promise.all([closing(this.child).then(() => this.closeStandIns()), closing(socket)]).then(() => {
      this.isGone = true
      return this.obituary()
    })
  }

  send(name: string, ...fields: ReadonlyArray<Field>): void {
    const { stdin } = this.child
    if (!stdin.writable) return
    stdin.cork()
    for (const piece of frame(name, ...fields)) stdin.write(piece)
    stdin.uncork()
  }

  /** Call it once, however the process has fared. */
  async stop(): Promise<void> {
    this.child.stdin.end()
    const deadline = setTimeout(() => this.kill(), STOP_PATIENCE_MILLISECONDS)
    await this.ended
    clearTimeout(deadline)
    this.files.close()
  }

  /** Ends the process group, which in local mode includes the Node workers. */
  kill(): void {
    try {
      if (this.child.pid !== undefined && !this.isGone) process.kill(-this.child.pid, 'SIGKILL')
    } catch {
      // Nobody is left in it.
    }
  }

  private closeStandIns(): void {
    for (const standIn of this.standIns.splice(0)) closeSync(standIn)
  }

  private obituary(): Failure {
    if (this.lastWords !== undefined) return sparkFailure(`Spark has failed: ${this.lastWords}`)
    const { exitCode, signalCode } = this.child
    if (exitCode === 0) return sparkFailure('the Spark application has ended. Finish its runs inside withContext.')
    const how = signalCode ?? (exitCode === null ? 'no warning' : `status ${exitCode}`)
    const lines = this.log.split('\n').filter((line) => /^\S/.test(line))
    return sparkFailure(
      `Spark's JVM has ended with ${how}. Its last output:\n${lines.slice(-KEPT_LOG_LINES).join('\n')}`
    )
  }
}
