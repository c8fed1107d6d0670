/** Lays a trace out as a page: one scene for each step, and one for each action that has no step of its own. */
import * as O from 'fp-ts/lib/Option.js'
import { printable, shortened } from '../../support/columns.js'
import { counted, digits } from '../../support/words.js'
import { type Advice, advice as adviceOn } from '../../trace/advice.js'
import { stepFinder, steps, stepsOf } from '../../trace/measures.js'
import type { Job, Step, Trace } from '../../trace/trace.js'
import { isOwnStep } from '../driver.js'
import { meaningOf } from '../meanings.js'
import { codeLines, errorOf, failureOf, NO_JOB, placeOf, resultOf, stepName } from '../phrases.js'
import { jobRounds, stepRounds } from '../rounds.js'
import { Bands, callsOf } from './bands.js'
import { summaryOf } from './captions.js'
import { driverRow } from './driver-row.js'
import type { Arrow, Limits, Page, Row, Scene } from './page.js'
import { type Canvas, row, rowsOf } from './rows.js'

const MOST_ADVICE = 20
const MOST_CALLS = 12
const LONGEST_MESSAGE = 2000

const message = (text: string): string => shortened(printable(text), LONGEST_MESSAGE)

const described = ({ operator, code }: Job | Step): Pick<Scene, 'operator' | 'meaning' | 'code' | 'location'> => ({
  operator,
  meaning: meaningOf(operator) ?? '',
  code: codeLines(operator, code),
  location: placeOf(code)
})

const scenesOf = (job: Job, canvas: Canvas, drawn: ReadonlySet<number>): ReadonlyArray<Omit<Scene, 'job'>> => {
  const { bands, limits } = canvas
  const isDrawn = ([, from, , to]: Arrow): boolean => Math.max(from, to) < limits.partitions
  const trimmed = (rows: ReadonlyArray<Row>): ReadonlyArray<Row> =>
    rows.map((each) => ({ ...each, arrows: limits.partitions === 0 ? [] : each.arrows.filter(isDrawn) }))
  const last = stepsOf(job).at(-1)
  const driver = (): ReadonlyArray<Row> => (job.driver && last ? [driverRow(job, job.driver, last, bands)] : [])
  const failure = O.toUndefined(job.failure)
  const rounds = stepRounds(job)

  const staged = job.stages.flatMap(({ id, steps }) => steps.map((step) => ({ step, stage: `Stage ${id}` })))
  const scenes = staged.flatMap(({ step, stage }, index) => {
    if (!drawn.has(step.id)) return []
    const rows = trimmed([...rowsOf(step, canvas), ...(step === last && isOwnStep(job, step) ? driver() : [])])
    return {
      ...described(step),
      step: step.id,
      stage,
      round: rounds[index],
      title: stepName(step),
      summary: summaryOf(step),
      calls: callsOf(step.calls, Math.min(MOST_CALLS, limits.records)),
      isShuffle: rows.some(({ isShuffle }) => isShuffle),
      failure: failure?.step === step.id ? message(failureOf(failure)) : undefined,
      rows
    }
  })
  if (job.driver === undefined || last === undefined || !drawn.has(last.id) || isOwnStep(job, last)) return scenes
  const action = {
    ...described(job),
    step: undefined,
    stage: 'Driver',
    round: undefined,
    title: printable(job.operator),
    summary: 'This call started the job: none of its steps ran before.',
    calls: { texts: [], cut: 0 },
    isShuffle: false,
    failure: undefined,
    rows: trimmed([row([bands.result(last)]), ...driver()])
  }
  return [...scenes, action]
}

const pageOf = (trace: Trace, advice: ReadonlyArray<Advice>, limits: Limits): Page => {
  const all = steps(trace)
  const canvas: Canvas = { bands: new Bands(limits), limits, stepOf: stepFinder(all) }
  const failures = trace.jobs.flatMap(({ failure }) => (O.isSome(failure) ? [failure.value.step] : []))
  // Of a long program, the end is kept too: it is what the loop was for.
  const tail = Math.ceil(limits.steps / 10)
  const kept = [...all.slice(0, limits.steps - tail), ...all.slice(-tail)]
  const drawn = new Set([...kept.map(({ id }) => id), ...failures.slice(-1)])
  const rounds = jobRounds(trace.jobs)
  const jobs = trace.jobs.flatMap((job, index) =>
    stepsOf(job).some(({ id }) => drawn.has(id)) ? [{ job, round: rounds[index] }] : []
  )
  const scenes = jobs.flatMap(({ job }, index) => scenesOf(job, canvas, drawn).map((each) => ({ ...each, job: index })))
  return {
    jobs: jobs.map(({ job, round }) => ({ label: `Job ${job.id}: ${printable(job.operator)}`, round })),
    scenes,
    bands: canvas.bands.all,
    chips: canvas.bands.chips(),
    advice: advice.slice(0, MOST_ADVICE).map((each) => ({ step: each.step, message: message(each.message) })),
    result: O.isSome(trace.result) ? message(resultOf(trace.result.value)) : undefined,
    error: O.isSome(trace.error) ? message(errorOf(trace.error.value)) : undefined,
    notices: [
      ...(all.length === 0 ? [NO_JOB] : []),
      ...(drawn.size < all.length ? [`This page shows ${digits(drawn.size)} of ${counted(all.length, 'step')}.`] : []),
      ...(advice.length > MOST_ADVICE
        ? [`Trace.advice has ${counted(advice.length - MOST_ADVICE, 'more finding')}.`]
        : [])
    ]
  }
}

const GENEROUS: Limits = { steps: 400, partitions: 100, records: 256 }

/** Gives up records first, then steps, then partitions. */
const tighter = ({ steps, partitions, records }: Limits): Limits => {
  if (records > 4) return { steps, partitions, records: records >> 1 }
  if (steps > 25) return { steps: steps >> 1, partitions, records }
  return { steps, partitions: partitions >> 1, records }
}

/** The fullest page of a trace that fits. */
export const pageWithin = (trace: Trace, fits: (page: Page) => boolean): Page => {
  const advice = adviceOn(trace)
  for (let limits = GENEROUS; ; limits = tighter(limits)) {
    const page = pageOf(trace, advice, limits)
    if (limits.partitions === 0 || fits(page)) return page
  }
}
