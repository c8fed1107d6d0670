/** The rules that an answer has to keep: how each is stated to the learner, and how it is checked. */
import { counted } from '../../../lib/support/words.js'
import type { Exercise } from '../kit.js'

/** The size of each input on which cost is measured. */
export const LARGE = { records: 200, partitions: 4 }

const MOST_ON_DRIVER = 50

export interface Cost {
  readonly jobs: number
  /** The operator of each shuffle. */
  readonly shuffles: ReadonlyArray<string>
  readonly moved: number
  /** The most values that the answer's own code handles at once on the driver. */
  readonly onDriver: number
  readonly operators: ReadonlySet<string>
}

interface Rule {
  readonly text: string
  readonly breach: (cost: Cost) => string | false
}

const anyOf = (operators: ReadonlyArray<string>): string => operators.map((name) => `\`${name}\``).join(' or ')

const atMost = (limit: number, noun: string): string => (limit === 0 ? `no ${noun}` : `at most ${counted(limit, noun)}`)

const ruleFor = <A>(limit: A | undefined, rule: (limit: A) => Rule): ReadonlyArray<Rule> =>
  limit === undefined ? [] : [rule(limit)]

export const costRules = ({ limits = {} }: Exercise): ReadonlyArray<Rule> => [
  {
    text:
      'The RDDs do the work. On the driver, as in `Action.map`, your code handles at most ' +
      `${MOST_ON_DRIVER} values from inputs of ${LARGE.records} records.`,
    breach: ({ onDriver }) =>
      onDriver > MOST_ON_DRIVER &&
      `it does its work on the driver, where your code handles ${counted(onDriver, 'value')}. Real data would not fit there`
  },
  ...ruleFor(limits.uses, (wanted) => ({
    text: `It uses ${anyOf(wanted)}.`,
    breach: ({ operators }) => !wanted.some((name) => operators.has(name)) && `it does not use ${anyOf(wanted)}`
  })),
  ...ruleFor(limits.jobs, (limit) => ({
    text: `It runs ${atMost(limit, 'job')}.`,
    breach: ({ jobs }) => jobs > limit && `it runs ${counted(jobs, 'job')}, and the limit is ${limit}`
  })),
  ...ruleFor(limits.shuffles, (limit) => ({
    text: `It takes ${atMost(limit, 'shuffle')}.`,
    breach: ({ shuffles: { length } }) =>
      length > limit && `it takes ${counted(length, 'shuffle')}, and the limit is ${limit}`
  })),
  ...ruleFor(limits.moved, (limit) => ({
    text: `It shuffles ${atMost(limit, 'record')}, of ${LARGE.records} in ${LARGE.partitions} partitions.`,
    breach: ({ moved }) => moved > limit && `its shuffles send ${counted(moved, 'record')}, and the limit is ${limit}`
  }))
]

/** `givesArray` is whether the solution's result is one. */
export const statedRules = (exercise: Exercise, givesArray: boolean): ReadonlyArray<string> => [
  'The result is right for any input, even an empty one, in any partitions, and on a second run.',
  ...(givesArray ? [`It is an array, ${exercise.ordered === true ? 'and its order counts' : 'in any order'}.`] : []),
  ...costRules(exercise).map(({ text }) => text)
]
