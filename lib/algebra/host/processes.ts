import type { Described } from '../error.js'

/** The command of `pipe` did not start, did not succeed, or printed what is not lines of text. */
export interface ProcessError extends Described<'Process'> {
  readonly command: ReadonlyArray<string>
  /** Its exit status, if it exited by itself. */
  readonly status?: number
  /** The signal that ended it, if one did. */
  readonly signal?: string
  /** The end of what it wrote to stderr, if it ran to its end. */
  readonly stderr?: string
}

export interface Command {
  /** The program, then its arguments. No shell sees them. */
  readonly words: ReadonlyArray<string>
  /** Laid over the inherited environment. */
  readonly env: Readonly<Record<string, string>>
}

export interface ProcessHost {
  /** Feeds text to a new process while it gives the lines that the process prints. Stopping early ends the process. */
  readonly pipe: (command: Command, input: Iterable<string>) => Iterable<ReadonlyArray<string>>
}
