import { stringify } from 'fast-check'
import { isObject } from '../../lib/support/realm.js'

// Beside the values, not on them: a function has to stay plain to travel to a worker.
const descriptions = new WeakMap<object, string>()

/** Gives a generated function, RDD or action the text that stands for it in a report. */
export const described = <A extends object>(text: string, value: A): A => {
  descriptions.set(value, text)
  return value
}

export const show = (value: unknown): string =>
  (isObject(value) ? descriptions.get(value) : undefined) ?? stringify(value)
