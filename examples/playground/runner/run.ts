/** Answers one request of the page: evaluates the learner's module, and traces or checks it. */
import * as E from 'fp-ts/lib/Either.js'
import { type Action, Trace, Tracing } from 'rdd-ts'
import { isStep } from '../../../lib/algebra/action.js'
import { isNode } from '../../../lib/algebra/node.js'
import { callText } from '../../../lib/render/phrases.js'
import { unfinishedCall } from '../../../lib/support/call.js'
import { shortened } from '../../../lib/support/columns.js'
import { lessons } from '../../lessons/index.js'
import { printedOn, type Run } from '../../lessons/kit.js'
import type { Exercise, Job } from '../kit.js'
import { check } from '../marking/check.js'
import type { CheckedClaim, Request, Response } from '../protocol.js'
import { compile } from './compile.js'
import { diskOf } from './disk.js'
import { Guards } from './guards.js'
import { pageOf, runProblem, syntaxProblem, thrownProblem } from './lines.js'
import type { Exports } from './modules.js'
import { sameValue, shown } from './results.js'

const MOST_LINES = 200
const LONGEST_LINE = 5000

const textOf = (value: unknown): string => (typeof value === 'string' ? shortened(value, LONGEST_LINE) : shown(value))

const claimsOf = (entry: string, run: Run<unknown>): ReadonlyArray<CheckedClaim> | undefined => {
  try {
    return lessons
      .get(entry.replace(/^lesson\//, ''))
      ?.claims(run)
      .map(({ text, expected, actual }) => ({
        text,
        holds: sameValue.equals(expected, actual),
        expected: textOf(expected),
        actual: textOf(actual)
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

const traced = (request: Request, { program, result: last }: Exports): Response => {
  const { code, entry, files, partitions, evaluation } = request
  const action = (program ??
    (isStep(last) || isNode(last) || unfinishedCall(last) !== undefined ? last : undefined)) as
    Action.Action<unknown> | undefined
  if (action === undefined)
    return { problem: { message: 'There is nothing to trace. Name an action `program`, or end the code with one.' } }
  const disk = diskOf(files)
  const { result, trace } = Tracing.runWith({
    defaultParallelism: partitions,
    fileSystem: disk.fileSystem,
    evaluation
  })(action)()
  const seen = { page: pageOf(trace), calls: callsIn(trace), saved: disk.saved(), read: disk.readBy(code) }
  if (E.isLeft(result)) return { ...seen, problem: runProblem(result.left) }
  const options = { defaultParallelism: partitions, fileSystem: disk.fileSystem }
  return {
    ...seen,
    claims: claimsOf(entry, { value: result.right, trace, printedOn: printedOn(action, options) }),
    placement: Trace.steps(trace)
      .at(-1)
      ?.partitions.map(({ records }) => records.map(({ text }) => text))
  }
}

const evaluated = (request: Request, exercises: ReadonlyMap<string, Exercise>, guards: Guards): Response => {
  const module = E.tryCatch(() => compile(request.code), syntaxProblem)
  if (E.isLeft(module)) return { problem: module.left }
  try {
    const exports = module.right(guards)
    const exercise = exercises.get(request.entry)
    if (request.check === undefined || exercise === undefined) return traced(request, exports)
    if (typeof exports.answer === 'function') return check(exercise, exports.answer as Job, request.check)
    return { problem: { message: 'The check needs a function named `answer`. Reset brings it back.' } }
  } catch (thrown) {
    return { problem: thrownProblem(thrown) }
  }
}

export const respond = (
  request: Request,
  exercises: ReadonlyMap<string, Exercise>,
  onPrint: (line: string) => void
): Response => {
  let count = 0
  const print = (...values: ReadonlyArray<unknown>): void => {
    if (count++ < MOST_LINES) onPrint(values.map(textOf).join(' '))
  }
  const { log, info, warn, error } = console
  const guards = new Guards()
  Object.assign(console, { log: print, info: print, warn: print, error: print })
  const response = evaluated(request, exercises, guards)
  Object.assign(console, { log, info, warn, error })
  if (count > MOST_LINES) onPrint(`… ${count - MOST_LINES} more lines`)
  // The code, or the check, may have caught what the guard threw.
  return guards.endlessLoop === undefined ? response : { problem: guards.endlessLoop }
}
