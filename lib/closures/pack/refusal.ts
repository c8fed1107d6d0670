/** Puts a value that cannot travel into words: where it is, and what to do. */
import { types } from 'node:util'
import { blame, Failure, messageOf } from '../../algebra/error.js'
import { isStandardSchema } from '../../schema/standard.js'
import { located } from '../../support/call.js'
import { recipeOf } from '../../support/portable.js'
import { isObject, prototypeOf } from '../../support/realm.js'
import {
  type CapturePath,
  expressionsOn,
  fromStart,
  functionsOn,
  holdingText,
  isCaptured,
  operatorOn,
  type PathError
} from '../capture-path.js'
import { type Introspection, packageAt } from '../inspect/introspection.js'
import { SETTINGS_STAY_BEHIND } from '../references.js'
import { sourceOf } from '../../support/source.js'
import { Unserializable } from '../unserializable.js'
import type { Externals } from './externals.js'
import { constructorOwning, packedProperty } from './fields.js'

/** Deep inside a package, the steps between the first and the last tell a user nothing. */
const MOST_EXPRESSIONS = 4

const RECORDS = 'Make the records plain data, and turn them into instances inside the functions that need those.'

const mightBePackaged = `If it belongs to a package, list that in the option external. ${SETTINGS_STAY_BEHIND}`

/** Every operator of `RDD` is wrapped in the same text. */
const isOperator = (value: unknown): boolean =>
  typeof value === 'function' && sourceOf(value) === sourceOf(located(() => 0))

const classOf = (value: unknown): object | undefined =>
  isObject(value) && !types.isProxy(value) ? constructorOwning(prototypeOf(value) ?? {}) : undefined

/** The first package whose code lies on a path. */
const packageOn = (path: CapturePath, introspection: Introspection): string | undefined => {
  for (const f of [...fromStart(path).map(({ value }) => value), classOf(path.value)]) {
    const name = typeof f === 'function' ? packageAt(introspection.urlOf(f)) : undefined
    if (name !== undefined && name !== 'rdd-ts') return name
  }
  return undefined
}

const schemaOn = (path: CapturePath): unknown =>
  fromStart(path).find(({ value }) => !types.isProxy(value) && isStandardSchema(value))?.value

const IN_BUNDLE =
  "If the schema's library is in your bundle, mark it as external there, so that workers can load it from node_modules."

/** The package of a Standard Schema in which something cannot travel, unless it is external already. */
export const schemaPackageOn = (
  path: CapturePath,
  { packages }: Externals,
  introspection: Introspection
): string | undefined => {
  const schema = schemaOn(path)
  if (!isStandardSchema(schema) || !introspection.isAvailable()) return undefined
  const name = packageAt(introspection.urlOf(schema['~standard'].validate))
  return name === undefined || packages.has(name) ? undefined : name
}

const IN_TASK =
  'As in Spark, a task cannot build or run an RDD: use arrays there, or join the two datasets. ' +
  'Call any other function of the library on the driver, and capture its result.'

/** The path up to where it enters this library, if what cannot travel is the library's own. */
const pathIntoLibrary = (path: CapturePath, introspection: Introspection): CapturePath | undefined => {
  const prefixes = fromStart(path).filter(isCaptured)
  // The module `RDD` as a whole holds the dataset `RDD.empty`.
  const module = prefixes.at(-2)
  if (
    isObject(module?.value) &&
    !types.isProxy(module.value) &&
    isOperator(packedProperty(module.value, 'parallelize')?.value)
  )
    return module
  const operator = prefixes.find(({ value }) => isOperator(value))
  if (operator !== undefined || functionsOn(path).length < 2) return operator
  const scriptOf = (f: object): string | undefined => introspection.locationOf(f)?.scriptId
  const [first, ...others] = functionsOn(path)
  // In a bundle, the user's functions and the library's are in one script.
  const isOurs = scriptOf(first) !== scriptOf(recipeOf) && scriptOf(others[others.length - 1]) === scriptOf(recipeOf)
  const isEntry = ({ value }: CapturePath): boolean =>
    typeof value === 'function' && scriptOf(value) === scriptOf(recipeOf)
  return isOurs ? prefixes.find(isEntry) : undefined
}

const TEST_TOOLS = /^(@jest\/|@vitest\/|(jest-[\w-]+|vitest|expect|chai|sinon|tinyspy)$)/

const IN_TEST =
  'A mock or an assertion works only on the driver. Run the job on Lazy, or use a plain function and assert on the result.'

const packageAdvice = (name: string, { packages }: Externals): string =>
  TEST_TOOLS.test(name)
    ? IN_TEST
    : packages.has(name)
      ? `Only the exports of ${name} are external, and not a value that it made on the driver. ` +
        'Make that value inside your function, or inside mapPartitions.'
      : `List '${name}' in the option external, so that each worker loads it. If you capture a value that it made, ` +
        `such as a schema, also make that value inside your function, or inside mapPartitions. ${SETTINGS_STAY_BEHIND}`

const subjectOf = (path: CapturePath, what: string): string => {
  const all = expressionsOn(path)
  if (all.length === 0) return `${typeof path.value === 'function' ? 'you gave it' : 'its arguments hold'} ${what}`
  if (all.length <= MOST_EXPRESSIONS) return `${holdingText(path, all)}, ${what}`
  const skipped = `${String(all.at(-1))} through ${all.length - 3} more functions`
  return `${holdingText(path, [...all.slice(0, 2), skipped])}, ${what}`
}

const describeFailure = ({ path, cause }: PathError, externals: Externals, introspection: Introspection): string => {
  // An error that is not understood keeps its own words.
  if (!(cause instanceof Unserializable))
    return `${subjectOf(path, 'a value')} that could not be read: ${messageOf(cause)}`
  if (!introspection.isAvailable())
    return `${subjectOf(path, cause.what)}, which cannot travel to a worker. ${cause.advice}`
  const entry = pathIntoLibrary(path, introspection)
  if (entry !== undefined) return `${subjectOf(entry, 'a part of rdd-ts')}, which runs only on the driver. ${IN_TASK}`
  const name = packageOn(path, introspection)
  const general =
    expressionsOn(path).length > 1 && !cause.advice.includes('external')
      ? `${cause.advice} ${mightBePackaged}`
      : cause.advice
  if (name === undefined && schemaOn(path) !== undefined)
    return `${subjectOf(path, cause.what)}, which cannot travel to a worker. ${IN_BUNDLE} Otherwise: ${cause.advice}`
  const isRecord = fromStart(path)[0].className !== undefined
  const advice = name === undefined ? general : isRecord ? RECORDS : packageAdvice(name, externals)
  return `${subjectOf(path, cause.what)}, which cannot travel to a worker. ${advice}`
}

/** The `NotSerializable` failure for what a traversal threw. */
export const refusalOf = (error: PathError, externals: Externals, introspection: Introspection): Failure => {
  const cause = error.cause instanceof Unserializable ? error.cause.cause : error.cause
  const message = describeFailure(error, externals, introspection)
  const failure = new Failure({ _tag: 'NotSerializable', message, ...(cause === undefined ? {} : { cause }) })
  const operator = operatorOn(error.path)
  return operator === undefined ? failure : blame(failure, operator)
}
