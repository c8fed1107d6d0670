/** An interpreter ignores the options of the others, so that one set of options serves them all. */
import * as Action from '../algebra/action.js'
import type { Problem } from '../support/arguments.js'
import { invalidArgument } from '../algebra/error.js'
import { openSession, type Options, type Session } from '../algebra/session.js'
import { type FileSystemOptions, fileSystemProblem, hostWith } from '../io/memory-file-system.js'
import { emitWarning, host } from '../io/platform.js'
import { type Known, optionsProblem } from '../support/options.js'
import type { Options as ParallelOptions } from './parallel/driver/options.js'
import type { Options as SparkOptions } from './spark/options.js'
import type { Options as TracingOptions } from './tracing/run.js'

const known: Known<
  ParallelOptions & SparkOptions & TracingOptions & Record<'fileSystem' | 'evaluation' | 'shipNode', unknown>
> = {
  defaultParallelism: 'value',
  memoryLimit: 'value',
  tempDir: 'value',
  optimize: 'flag',
  onProgress: 'value',
  onProfile: 'value',
  signal: 'value',
  recordsPerPartition: 'value',
  evaluation: 'value',
  fileSystem: 'value',
  s3: 'value',
  workers: 'value',
  setup: 'value',
  external: 'value',
  onWarning: 'value',
  master: 'value',
  appName: 'value',
  sparkHome: 'value',
  conf: 'value',
  executorNode: 'value',
  shipNode: 'value'
}

/** Of `memoryLimit`, stored blocks or broadcasts get one share, and so does each table or buffer. The rest is for garbage. */
export const MEMORY_SHARES = 4

export const warnerOf = ({ onWarning = emitWarning }: Options): ((message: string) => void) => onWarning

/** For a run on the calling thread, which cannot await. */
export const syncSession = (options: Options & FileSystemOptions): Session =>
  openSession(hostWith(host, options), { ...options, onWarning: warnerOf(options) }, false)

export const unknownOptionProblem = (options: unknown): Problem =>
  optionsProblem(options, known) ?? fileSystemProblem(options as FileSystemOptions)

/** The action, or a failure in its place if there is an option that no interpreter has. */
export const unlessMisspelt = <A>(options: unknown, action: Action.Action<A>): Action.Action<A> => {
  const problem = unknownOptionProblem(options)
  return problem === undefined ? action : Action.fail(invalidArgument(problem).error)
}
