/** Ties errors and steps to the lines of the learner's code. */
import type { RddError, Trace } from 'rdd-ts'
import { messageOf } from '../../../lib/algebra/error.js'
import type { Page, Scene } from '../../../lib/render/html/page.js'
import { pageWithin } from '../../../lib/render/html/scenes.js'
import { FILE, type Problem } from '../protocol.js'
import { importFor } from './modules.js'

/** More records than this take long to draw, and nobody reads them. */
const MOST_CHIPS = 6000

const lineIn = (text: string | undefined): number | undefined => {
  const line = /\bmain\.ts:(\d+)/.exec(text ?? '')?.[1]
  return line === undefined ? undefined : Number(line)
}

/** An operator without arguments, such as `RDD.collect`, is called by `pipe`, some lines above where it is written. */
const lineOfOperator = (code: string, operator: string, called: number): number => {
  const mention = new RegExp(`\\.${operator.replace(/\W/g, '')}\\b`)
  const offset = code
    .split('\n')
    .slice(called - 1)
    .findIndex((line) => mention.test(line))
  return called + Math.max(offset, 0)
}

const withAdvice = (message: string): string => {
  const line = importFor(/ReferenceError: (\w+) is not defined/.exec(message)?.[1] ?? '')
  return line === undefined ? message : `${message}. Add: ${line}`
}

export const syntaxProblem = (thrown: unknown): Problem => {
  const [, message = messageOf(thrown), line] = /^(.*) \((\d+):\d+\)$/s.exec(messageOf(thrown)) ?? []
  return { message, line: line ? Number(line) : undefined, isSyntax: true }
}

export const thrownProblem = (thrown: unknown): Problem => ({
  message: withAdvice(messageOf(thrown)),
  line: lineIn(thrown instanceof Error ? thrown.stack : undefined)
})

/** The line that threw, or else that of the operator. */
export const runProblem = (code: string, { message, cause, location, operator = '' }: RddError.RddError): Problem => {
  const called = lineIn(location)
  return {
    message: withAdvice(message.replace(/\n +at .*$/, '')),
    line: thrownProblem(cause).line ?? (called && lineOfOperator(code, operator, called))
  }
}

const placed = (code: string, scene: Scene): Scene => {
  const { location, operator } = scene
  if (location?.file !== FILE) return { ...scene, location: undefined, code: [], calls: { texts: [], cut: 0 } }
  return { ...scene, location: { file: FILE, line: lineOfOperator(code, operator, location.line) } }
}

export const pageOf = (code: string, trace: Trace.Trace): Page => {
  const page = pageWithin(trace, ({ chips }) => chips.length <= MOST_CHIPS)
  return { ...page, scenes: page.scenes.map((scene) => placed(code, scene)) }
}
