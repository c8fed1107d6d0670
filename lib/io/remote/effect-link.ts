/**
 * An `Action.effect`, a step of the driver such as a listing or a commit, is synchronous code on a thread that must
 * not wait. So it is unwound at a call that has no answer yet, and run again from its start once there is one. Answers
 * are kept, and so each change is made once.
 */
import { Failure } from '../../algebra/error.js'
import type { FileReader, FileStatus, FolderEntry } from '../../algebra/host.js'
import { child, isHidden, isOnWeb, nameOf } from '../path.js'
import { Answers } from './answers.js'
import { type Answer, type Change, notYet, type Stops, type Version } from './calls.js'
import type { Link } from './file-system.js'
import { Readers, type SeenFiles } from './readers.js'
import { allowListeners, sleep } from './requests.js'
import type { Service } from './service.js'

const SOME_FILE: FileStatus = { kind: 'file', size: 0, modified: 0, blockSize: 1 }

const likelyAt = (path: string): FileStatus | undefined =>
  isOnWeb(path) || !(isHidden(nameOf(path)) || /[*?[{,]/.test(path)) ? SOME_FILE : undefined

export class EffectLink implements Link {
  readonly answers: Answers
  hasChanged = false
  private readonly readers: Readers
  private readonly stops: Stops
  private readonly changes: Array<{ readonly key: string; readonly answer: Answer<unknown> }> = []
  /** Of the attempt under way. An answer is reused only within one `epoch`. */
  private progress = { epoch: 0, changes: 0, mayGuess: true }

  constructor(
    private readonly service: Service,
    private readonly seen: SeenFiles,
    hurry: AbortSignal | undefined,
    onMiss: () => void
  ) {
    this.answers = new Answers(service, onMiss)
    this.readers = new Readers(this.answers, (path, count) => seen.after(path, count))
    if (hurry !== undefined) allowListeners(hurry)
    this.stops = { signal: this.answers.signal, hurry }
  }

  restart(): void {
    this.progress = { epoch: 0, changes: 0, mayGuess: true }
    this.answers.hasMissed = false
  }

  stat(path: string): FileStatus | undefined {
    return this.ask('stat', path, likelyAt(path), (status) => status && this.seen.add(path, status))
  }

  list(folder: string): ReadonlyArray<FolderEntry> {
    return this.ask<ReadonlyArray<FolderEntry>>('list', folder, [], (entries) => {
      for (const entry of entries) this.seen.add(child(folder, entry.name), entry)
    })
  }

  open(file: Version, isListed: boolean): FileReader {
    if (this.answers.hasMissed) throw notYet
    // Whoever has read a journal relies on the order of what they look at next.
    if (!isListed) this.progress = { ...this.progress, epoch: this.progress.epoch + 1, mayGuess: false }
    return this.readers.open(file)
  }

  change(call: Change): void {
    this.once(`${call[0]} ${call[1]}`, () => ((this.hasChanged = true), this.service.call(this.stops, call)))
  }

  pause(milliseconds: number): void {
    this.once('pause', () => (milliseconds === 0 ? Promise.resolve() : sleep(milliseconds, this.stops)))
  }

  /** For what happens in order, and after which each question is asked anew. */
  private once(key: string, start: () => Promise<unknown>): void {
    if (this.answers.hasMissed) throw notYet
    const { epoch, changes } = this.progress
    const made = (this.changes[changes] ??= { key, answer: this.answers.answerOf(start()) })
    if (made.key !== key) throw new Failure({ _tag: 'Io', message: `a step made "${made.key}", and then "${key}".` })
    this.progress = { epoch: epoch + 1, changes: changes + 1, mayGuess: true }
    made.answer()
  }

  /** With a guess the attempt goes on to its other questions, so that those are asked side by side. */
  private ask<A>(name: 'stat' | 'list', path: string, guess: A, onAnswer: (answer: A) => void): A {
    const { answers, progress } = this
    if (answers.hasMissed && !progress.mayGuess) throw notYet
    const key = `${progress.epoch} ${name} ${path}`
    const send = async (): Promise<A> => {
      const answer = (await this.service.call(this.stops, [name, path])) as A
      onAnswer(answer)
      return answer
    }
    try {
      return answers.ask(key, send)
    } catch (thrown) {
      if (thrown === notYet && progress.mayGuess) return guess
      throw thrown
    }
  }
}
