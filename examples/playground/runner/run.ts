/** Answers one request of the page: evaluates the learner's module, and traces or checks it. */
import * as E from 'fp-ts/lib/Either.js'
import { type Action, FileSystem, Trace, Tracing } from 'rdd-ts'
import { isStep } from '../../../lib/algebra/action.js'
import { isNode } from '../../../lib/algebra/node.js'
import { callText } from '../../../lib/render/phrases.js'
import { shortened } from '../../../lib/trace/words.js'
import { lessons } from '../../lessons/index.js'
import { printedOn, type Run } from '../../lessons/kit.js'
import type { Exercise, Job } from '../kit.js'
import type { CheckedClaim, Files, Request, Response } from '../protocol.js'
import { check } from './check.js'
import { compile, type Exports } from './compile.js'
import { pageOf, runProblem, syntaxProblem, thrownProblem } from './lines.js'
import { load } from './modules.js'
import { sameValue, shown } from './results.js'

const MOST_LINES = 200
const LONGEST_SAVED_FILE = 5000

const claimsOf = (entry: string, run: Run<unknown>): ReadonlyArray<CheckedClaim> | undefined => {
  try {
    return lessons
      .get(entry.replace(/^lesson\//, ''))
      ?.claims(run)
      .map(({ text, expected, actual }) => ({
        text,
        holds: sameValue.equals(expected, actual),
        actual: typeof actual === 'string' ? actual : shown(actual)
      }))
  } catch {
    // The learner has changed the program so that the claims no longer find its steps.
    return undefined
  }
}

const callsIn = (trace: Trace.Trace): Response['calls'] =>
  Trace.steps(trace)
    .flatMap(({ id, operator, calls }) => (calls?.first ?? []).map((call) => ({ step: `#${id} ${operator}`, call })))
    .concat(trace.jobs.flatMap(({ driver }) => (driver?.merges.first ?? []).map((call) => ({ step: 'driver', call }))))
    .sort((a, b) => a.call.id - b.call.id)
    .slice(0, MOST_LINES)
    .map(({ step, call }) => ({ step, text: callText(call) }))

const savedIn = (fileSystem: FileSystem.FileSystem, given: Files): Files =>
  Object.fromEntries(
    Array.from(FileSystem.contents(fileSystem))
      .filter(([path]) => !Object.hasOwn(given, path))
      .slice(0, MOST_LINES)
      .map(([path, bytes]) => [path, shortened(new TextDecoder().decode(bytes), LONGEST_SAVED_FILE)])
  )

const traced = (request: Request, { program, result: last }: Exports): Response => {
  const { code, entry, files, partitions, evaluation } = request
  const action = (program ?? (isStep(last) || isNode(last) ? last : undefined)) as Action.Action<unknown> | undefined
  if (action === undefined)
    return { problem: { message: 'There is nothing to trace. Name an action `program`, or end the code with one.' } }
  const options = { defaultParallelism: partitions, fileSystem: FileSystem.memory(files) }
  const { result, trace } = Tracing.runWith({ ...options, evaluation })(action)()
  const seen = { page: pageOf(code, trace), calls: callsIn(trace), saved: savedIn(options.fileSystem, files) }
  if (E.isLeft(result)) return { ...seen, problem: runProblem(code, result.left) }
  return {
    ...seen,
    claims: claimsOf(entry, { value: result.right, trace, printedOn: printedOn(action, options) }),
    placement: Trace.steps(trace)
      .at(-1)
      ?.partitions.map(({ records }) => records.map(({ text }) => text))
  }
}

const evaluated = (request: Request, exercises: ReadonlyMap<string, Exercise>): Response => {
  const module = E.tryCatch(() => compile(request.code), syntaxProblem)
  if (E.isLeft(module)) return { problem: module.left }
  try {
    const exports = module.right(load)
    const exercise = exercises.get(request.entry)
    if (!request.check || exercise === undefined) return traced(request, exports)
    if (typeof exports.answer === 'function') return check(request.code, exercise, exports.answer as Job)
    return { problem: { message: 'The check needs a function named `answer`. Reset brings it back.' } }
  } catch (thrown) {
    return { problem: thrownProblem(thrown) }
  }
}

export const respond = (request: Request, exercises: ReadonlyMap<string, Exercise>): Response => {
  const printed: Array<string> = []
  let count = 0
  const print = (...values: ReadonlyArray<unknown>): void => {
    if (count++ >= MOST_LINES) return
    printed.push(
      values.map((value) => (typeof value === 'string' ? shortened(value, LONGEST_SAVED_FILE) : shown(value))).join(' ')
    )
  }
  Object.assign(console, { log: print, info: print, warn: print, error: print })
  const response = evaluated(request, exercises)
  if (count > MOST_LINES) printed.push(`… ${count - MOST_LINES} more lines`)
  return request.check ? response : { ...response, printed }
}
