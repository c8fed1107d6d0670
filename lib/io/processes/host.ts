import { Failure, type ProcessError } from '../../algebra/error.js'
import type { Command, ProcessHost } from '../../algebra/host.js'
import { OutputLines } from './output.js'
import { type Child, type Exit, type Fault, launch, type Report } from './relay.js'

const failure = ({ words }: Command, problem: string, details?: Partial<ProcessError>): Failure =>
  new Failure({ ...details, _tag: 'Process', command: words, message: `the command ${words.join(' ')} ${problem}` })

const startProblems = new Map<string | undefined, string>([
  ['ENOENT', 'there is no such program. No shell is involved: for one, pass ["sh", "-c", script].'],
  ['EACCES', 'it is not executable.']
])

const faultFailure = (command: Command, { code, message }: Fault): Failure =>
  failure(command, `could not be run: ${startProblems.get(code) ?? `${message}.`}`)

const exitFailure = (command: Command, { status, signal, stderr }: Exit): Failure => {
  const words = stderr.trim() === '' ? 'It wrote nothing to stderr.' : `The end of its stderr:\n${stderr.trimEnd()}`
  return status === null
    ? failure(command, `was ended by ${String(signal)}. ${words}`, { signal: String(signal), stderr })
    : failure(command, `exited with status ${status}. ${words}`, { status, stderr })
}

const isLast = (report: Report): report is Exit | Fault => report.type === 'exit' || report.type === 'fault'

/** Throws if the task has been told to stop. */
type CheckStopped = () => void

const kill = (child: Child): void => {
  child.send({ type: 'kill' })
  while (!isLast(child.next()));
}

/** Output always goes first, and input is sent only where there is room, so neither side can wait for the other. */
function* exchange(
  child: Child,
  input: Iterator<string>,
  checkStopped?: CheckStopped
): Generator<Uint8Array, Exit | Fault> {
  let room = 0
  let feeding = true
  let report: Report | undefined
  try {
    for (;;) {
      report = feeding && room > 0 ? child.poll() : child.next(checkStopped)
      if (report === undefined) {
        const chunk = input.next()
        room--
        feeding = chunk.done !== true
        child.send(chunk.done === true ? { type: 'end' } : { type: 'input', text: chunk.value })
      } else if (isLast(report)) return report
      else if (report.type === 'output') {
        child.send({ type: 'taken' })
        yield report.bytes
      } else if (report.type === 'ready') room++
      else feeding = false
    }
  } finally {
    if (report === undefined || !isLast(report)) kill(child)
    child.release()
    input.return?.()
  }
}

function* outputOf(
  command: Command,
  input: Iterable<string>,
  checkStopped?: CheckStopped
): Generator<Uint8Array, void> {
  const chunks = input[Symbol.iterator]()
  const last = yield* exchange(launch(command), chunks, checkStopped)
  if (last.type === 'fault') throw faultFailure(command, last)
  if (last.status !== 0) throw exitFailure(command, last)
}

/** With `checkStopped`, a task that waits for a silent command can still be stopped, and then ends the command. */
export const processHostWith = (checkStopped?: CheckStopped): ProcessHost => ({
  *pipe(command, input) {
    const lines = new OutputLines((problem) => {
      throw failure(command, problem)
    })
    for (const bytes of outputOf(command, input, checkStopped)) yield lines.push(bytes)
    yield lines.flush()
  }
})

/** Runs the commands of `pipe` as child processes. */
export const processHost: ProcessHost = processHostWith()
