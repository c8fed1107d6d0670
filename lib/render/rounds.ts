/** Finds the loops of a program in its trace: jobs or steps that repeat, from the same places in the code. */
import { stepsOf } from '../trace/measures.js'
import type { Job, Step } from '../trace/trace.js'
import type { Round } from './html/page.js'

const FEWEST_ROUNDS = 3
const LONGEST_ROUND = 40

/** The round of each item, where it is in a loop. */
const roundsOf = (signatures: ReadonlyArray<string>): ReadonlyArray<Round | undefined> => {
  const repeatsAt = (start: number, length: number): number => {
    let end = start + length
    while (end < signatures.length && signatures[end] === signatures[end - length]) end++
    return Math.floor((end - start) / length)
  }
  const rounds: Array<Round | undefined> = []
  while (rounds.length < signatures.length) {
    const loop = rounds.length
    let best = { length: 0, count: 0 }
    for (let length = 1; length <= LONGEST_ROUND; length++) {
      const count = repeatsAt(loop, length)
      if (count >= FEWEST_ROUNDS && count * length > best.count * best.length) best = { length, count }
    }
    const { length, count } = best
    if (count === 0) rounds.push(undefined)
    for (let i = 0; i < length * count; i++) rounds.push({ loop, index: Math.floor(i / length) + 1, count })
  }
  return rounds
}

/** Other arguments are left out, since they often change from round to round. */
const signatureOf = ({ operator, code }: Job | Step): string =>
  JSON.stringify([operator, code?.location, code?.functions])

export const stepRounds = (job: Job): ReadonlyArray<Round | undefined> => roundsOf(stepsOf(job).map(signatureOf))

/** Only the end of a job tells it apart: its first steps differ by what earlier jobs have cached. */
export const jobRounds = (jobs: ReadonlyArray<Job>): ReadonlyArray<Round | undefined> =>
  roundsOf(jobs.map((job) => [job, ...stepsOf(job).slice(-1)].map(signatureOf).join()))
