/** Marks an answer: against the solution on generated inputs, and then against the rules on its cost. */
import fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import { FileSystem, type RddError, Strict, type Trace, Tracing } from 'rdd-ts'
import { counted } from '../../../lib/support/words.js'
import type { Exercise, Job } from '../kit.js'
import type { Response, Verdict } from '../protocol.js'
import { pageOf, runProblem } from '../runner/lines.js'
import { sameRecords, sameValue, shown } from '../runner/results.js'
import { type Case, largeCase, type Partitions, rddsOf, SEED, smallCases } from './cases.js'
import { costOf, watched } from './cost.js'
import { type Cost, costRules, LARGE } from './rules.js'

const TRIES = 100

/** An answer is taken for a known mistake if they agree on this many inputs. */
const COMPARISONS = 30

type Outcome = E.Either<RddError.RddError, unknown>

const optionsOf = (given: Case): Strict.Options => ({
  defaultParallelism: given[0].length,
  fileSystem: FileSystem.memory()
})

const outcomeText = (outcome: Outcome): string =>
  E.isRight(outcome) ? shown(outcome.right) : `an error: ${outcome.left.message.split('\n')[0]}`

const layoutText = (partitions: Partitions): string =>
  partitions.map((records) => records.map(shown).join(', ') || '(empty)').join('  |  ')

const failed = (sentences: ReadonlyArray<string | undefined>, facts: Verdict['facts'] = []): Verdict => ({
  passed: false,
  message: sentences.filter(Boolean).join(' '),
  facts
})

/** `names` are those of the inputs. */
export const check = (exercise: Exercise, answer: Job, names: ReadonlyArray<string>): Response => {
  const { equals } = exercise.ordered === true ? sameValue : sameRecords
  const agree = (a: Outcome, b: Outcome): boolean =>
    E.isRight(a) && E.isRight(b) ? equals(a.right, b.right) : outcomeText(a) === outcomeText(b)

  const runOf = (job: Job, given: Case): (() => Outcome) =>
    Strict.runWith(optionsOf(given))(job(...rddsOf(given, names, () => undefined)))

  const measured = (job: Job, given: Case): { readonly trace: Trace.Trace; readonly cost: Cost } => {
    let [reads, onDriver] = [0, 0]
    const action = job(...rddsOf(given, names, () => reads++))
    // An answer that runs an interpreter by itself has had all of its input on the driver.
    if (reads > 0) onDriver = given.flat(2).length
    const { trace } = Tracing.runWith(optionsOf(given))(watched(action, (n) => (onDriver = Math.max(onDriver, n))))()
    return { trace, cost: costOf(trace, onDriver) }
  }

  const twice = (job: Job, given: Case): readonly [Outcome, Outcome] => {
    const run = runOf(job, given)
    return [run(), run()]
  }

  const isRightOn = (given: Case): boolean => {
    const expected = runOf(exercise.solution, given)()
    return twice(answer, given).every((outcome) => agree(outcome, expected))
  }

  const behavesLike = (job: Job, cases: ReadonlyArray<Case>): boolean =>
    [...cases, ...fc.sample(smallCases(exercise), { numRuns: COMPARISONS, seed: SEED })].every((given) => {
      const theirs = twice(job, given)
      return twice(answer, given).every((outcome, i) => agree(outcome, theirs[i]))
    })

  const refuted = (given: Case): Response => {
    const [expected, [first, second]] = [runOf(exercise.solution, given)(), twice(answer, given)]
    const isRepeatWrong = agree(first, expected)
    const isReordered = E.isRight(first) && E.isRight(expected) && sameRecords.equals(first.right, expected.right)
    const why =
      exercise.mistakes.find(({ job }) => behavesLike(job, [given]))?.why ??
      (isRepeatWrong
        ? 'A second run gives another result. Does a function change a variable outside it?'
        : isReordered
          ? 'The values are right, but their order is not.'
          : undefined)
    const facts: Verdict['facts'] = [
      ...given.map((partitions, i) => [names[i], layoutText(partitions)] as const),
      ['Expected', outcomeText(expected)],
      ['Your job gave', outcomeText(first)],
      ...(isRepeatWrong ? [['And then', outcomeText(second)] as const] : [])
    ]
    return {
      verdict: failed(['Not yet.', why, 'This is the smallest input that was found to go wrong.'], facts),
      page: pageOf(measured(answer, given).trace),
      problem: E.isLeft(first) ? runProblem(first.left) : undefined
    }
  }

  const { counterexample } = fc.check(fc.property(smallCases(exercise), isRightOn), { numRuns: TRIES, seed: SEED })
  if (counterexample !== null) return refuted(counterexample[0])
  const large = largeCase(exercise)
  if (!isRightOn(large)) return refuted(large)

  const rules = costRules(exercise)
  const brokenBy = (cost: Cost) => rules.find(({ breach }) => breach(cost) !== false)
  const { trace, cost } = measured(answer, large)
  const broken = brokenBy(cost)
  const size = `${LARGE.records} records in ${LARGE.partitions} partitions`
  if (broken !== undefined) {
    const alike = exercise.mistakes.find(({ job }) => {
      if (!behavesLike(job, [])) return false
      const theirs = measured(job, large).cost
      return brokenBy(theirs) === broken && theirs.shuffles.join() === cost.shuffles.join()
    })
    const breach = `The results are right, but ${String(broken.breach(cost))}.`
    return { verdict: failed([breach, alike?.why, `The trace shows its run on ${size}.`]), page: pageOf(trace) }
  }
  const message =
    `Correct, on every generated input and partitioning. On ${size} it takes ${counted(cost.shuffles.length, 'shuffle')}` +
    (cost.shuffles.length === 0 ? '.' : ` and sends ${counted(cost.moved, 'record')}.`)
  return { verdict: { passed: true, message, facts: [] } }
}
