/** Puts a value that cannot travel into words: where it is, and what to do. */
import { types } from 'node:util'
import { blame, Failure, messageOf } from '../../algebra/error.js'
import { isObject, prototypeOf } from '../../support/realm.js'
import { type CapturePath, expressionsOn, fromStart, holdingText, operatorOn, type PathError } from '../capture-path.js'
import { type Introspection, packageAt } from '../inspect/introspection.js'
import { SETTINGS_STAY_BEHIND } from '../references.js'
import { Unserializable } from '../unserializable.js'
import type { Externals } from './externals.js'
import { constructorOwning } from './fields.js'

/** Deep inside a package, the steps between the first and the last tell a user nothing. */
const MOST_EXPRESSIONS = 4

const RECORDS = 'Make the records plain data, and turn them into instances inside the functions that need those.'

const mightBePackaged = `If it belongs to a package, list that in the option external. ${SETTINGS_STAY_BEHIND}`

const classOf = (value: unknown): object | undefined =>
  isObject(value) && !types.isProxy(value) ? constructorOwning(prototypeOf(value) ?? {}) : undefined

/** The first package whose code lies on a path. */
const packageOn = (path: CapturePath, introspection: Introspection): string | undefined => {
  const candidates = [...fromStart(path).map(({ value }) => value), classOf(path.value)]
  try {
    for (const f of candidates) {
      const name = typeof f === 'function' ? packageAt(introspection.urlOf(f)) : undefined
      if (name !== undefined && name !== 'rdd-ts') return name
    }
  } catch (thrown) {
    // Without an inspector, the advice is the general one.
    if (!(thrown instanceof Unserializable)) throw thrown
  }
  return undefined
}

const packageAdvice = (name: string, { packages }: Externals): string =>
  packages.has(name)
    ? `Only the exports of ${name} are external, and not a value that it made on the driver. ` +
      'Make that value inside your function, or inside mapPartitions.'
    : `List '${name}' in the option external, so that each worker loads it. If you capture a value that it made, ` +
      `such as a schema, also make that value inside your function, or inside mapPartitions. ${SETTINGS_STAY_BEHIND}`

const subjectOf = (path: CapturePath, what: string): string => {
  const all = expressionsOn(path)
  if (all.length === 0) return `${typeof path.value === 'function' ? 'you gave it' : 'its arguments hold'} ${what}`
  if (all.length <= MOST_EXPRESSIONS) return `${holdingText(path, all)}, ${what}`
  const skipped = `through ${all.length - 3} more functions ${String(all.at(-1))}`
  return `${holdingText(path, [...all.slice(0, 2), skipped])}, ${what}`
}

const describeFailure = ({ path, cause }: PathError, externals: Externals, introspection: Introspection): string => {
  // An error that is not understood keeps its own words.
  if (!(cause instanceof Unserializable))
    return `${subjectOf(path, 'a value')} that could not be read: ${messageOf(cause)}`
  const name = packageOn(path, introspection)
  const general =
    expressionsOn(path).length > 1 && !cause.advice.includes('external')
      ? `${cause.advice} ${mightBePackaged}`
      : cause.advice
  const isRecord = fromStart(path)[0].className !== undefined
  const advice = name === undefined ? general : isRecord ? RECORDS : packageAdvice(name, externals)
  return `${subjectOf(path, cause.what)}, which cannot travel to a worker. ${advice}`
}

export const refusalOf = (error: PathError, externals: Externals, introspection: Introspection): Failure => {
  const cause = error.cause instanceof Unserializable ? error.cause.cause : error.cause
  const message = describeFailure(error, externals, introspection)
  const failure = new Failure({ _tag: 'NotSerializable', message, ...(cause === undefined ? {} : { cause }) })
  const operator = operatorOn(error.path)
  return operator === undefined ? failure : blame(failure, operator)
}
