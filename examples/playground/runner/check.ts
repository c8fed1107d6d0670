/** Checks a learner's answer: against the solution on generated inputs, and then against the limits on its cost. */
import fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import { RDD, type RddError, Trace, Tracing } from 'rdd-ts'
import { checkEquivalent } from '../../../laws/kit/job.js'
import type { JobCounterexample } from '../../../laws/kit/jobs/compare.js'
import { sum, total } from '../../../lib/trace/measures.js'
import { counted } from '../../../lib/trace/words.js'
import type { Exercise, Job } from '../kit.js'
import type { Response, Verdict } from '../protocol.js'
import { pageOf, runProblem } from './lines.js'
import { sameRecords, sameValue, shown } from './results.js'

/** With a fixed seed, an answer gets the same verdict every time. */
const SEARCH = { runs: 100, seed: 1 }

const LARGE = { records: 200, partitions: 4 }

const outcomeText = (outcome: E.Either<RddError.RddError, unknown>): string =>
  E.isRight(outcome) ? shown(outcome.right) : `an error: ${outcome.left.message.split('\n')[0]}`

const layoutText = (partitions: ReadonlyArray<ReadonlyArray<unknown>>): string =>
  partitions.map((records) => records.map(shown).join(', ') || '(empty)').join('  |  ')

const refuted = (code: string, counterexample: JobCounterexample): Response => {
  const { input, titles, traces, property } = counterexample
  const [left, right] = [counterexample.left, counterexample.right] as Array<E.Either<RddError.RddError, unknown>>
  const inputs = input.left.map((partitions, i): readonly [string, string] => [
    input.left.length === 1 ? 'Input' : `Input ${i + 1}`,
    layoutText(partitions)
  ])
  const isWrong = titles.right.startsWith('the second job') && property !== 'no mutation'
  const verdict: Verdict = isWrong
    ? {
        passed: false,
        message: 'Not yet. This is the smallest input that was found to go wrong, and the trace shows your job on it.',
        facts: [...inputs, ['Expected', outcomeText(right)], ['Your job gave', outcomeText(left)]]
      }
    : {
        passed: false,
        message: `Not yet. Your job breaks the rule "${property}".`,
        facts: [...inputs, ['Details', counterexample.message]]
      }
  return { verdict, page: pageOf(code, traces.left), problem: E.isLeft(left) ? runProblem(code, left.left) : undefined }
}

interface Cost {
  readonly shuffles: number
  readonly moved: number
  /** Records that reach the driver. */
  readonly collected: number
  readonly trace: Trace.Trace
}

const costOf = (job: Job, inputs: ReadonlyArray<ReadonlyArray<unknown>>): Cost => {
  const action = job(...inputs.map((records) => RDD.parallelize(records, LARGE.partitions)))
  const { trace } = Tracing.runWith({ defaultParallelism: LARGE.partitions })(action)()
  const shuffles = Trace.steps(trace).flatMap(({ shuffle }) =>
    O.isSome(shuffle) && shuffle.value.sides.some(({ skipped }) => !skipped) ? [shuffle.value] : []
  )
  return {
    shuffles: shuffles.length,
    moved: sum(shuffles, (shuffle) => Trace.traffic(shuffle).sent),
    collected: sum(trace.jobs, ({ stages }) => total(stages.at(-1)?.steps.at(-1)?.partitions ?? [])),
    trace
  }
}

/** Doing the work on the driver would keep any limit, so an answer may not collect far more than the solution. */
const excessOf = (
  { limits = {} }: Exercise,
  { shuffles, moved, collected }: Cost,
  solution: Cost
): string | undefined => {
  if (shuffles > (limits.shuffles ?? Infinity))
    return `it takes ${counted(shuffles, 'shuffle')}, and the limit is ${limits.shuffles ?? 0}`
  if (moved > (limits.moved ?? Infinity))
    return `its shuffles send ${counted(moved, 'record')}, and the limit is ${limits.moved ?? 0}`
  return collected > 1.5 * solution.collected + 10
    ? `it brings ${counted(collected, 'record')} to the driver, where ${solution.collected} are enough`
    : undefined
}

export const check = (code: string, exercise: Exercise, answer: Job): Response => {
  const [first, ...others] = exercise.inputs.map(({ record }) => record)
  const eq = exercise.ordered === true ? sameValue : sameRecords
  // Rest parameters keep the check from counting on how many the learner declared.
  const job: Job = (...inputs) => answer(...inputs)
  const agreement = checkEquivalent<[unknown, ...Array<unknown>], unknown>(job, exercise.solution, [first, ...others], {
    ...SEARCH,
    eq
  })
  if (E.isLeft(agreement)) return refuted(code, agreement.left)

  const large = (): ReadonlyArray<ReadonlyArray<unknown>> =>
    exercise.inputs.map(({ record }, i) => fc.sample(record, { numRuns: LARGE.records, seed: SEARCH.seed + i }))
  const cost = costOf(answer, large())
  const excess = excessOf(exercise, cost, costOf(exercise.solution, large()))
  const size = `${LARGE.records} records in ${LARGE.partitions} partitions`
  if (excess !== undefined) {
    const message = `The results are right, but on ${size} ${excess}. The trace shows that run.`
    return { verdict: { passed: false, message, facts: [] }, page: pageOf(code, cost.trace) }
  }
  const message =
    `Correct, on every generated input and partitioning. On ${size} it takes ${counted(cost.shuffles, 'shuffle')}` +
    (cost.shuffles === 0 ? '.' : ` and sends ${counted(cost.moved, 'record')}.`)
  return { verdict: { passed: true, message, facts: [] } }
}
