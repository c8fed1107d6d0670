import { types } from 'node:util'
import { type CapturePath, expressionsOn, fromStart, functionsOn, holdingText, operatorOn } from '../capture-path.js'
import type { Introspection } from '../inspect/introspection.js'
import { analyse } from '../source/analyse.js'

/** A job runs, but may not do on a worker what it does on the driver. */
export interface Warning {
  readonly operator: string | undefined
  /** Starts with the operator, and names the variable and what to do. */
  readonly message: string
}

const fillsCache = (write: CapturePath): boolean => {
  const { edge, parent } = fromStart(write).findLast(({ edge }) => edge !== undefined && 'variable' in edge) ?? write
  return edge !== undefined && 'variable' in edge && analyse(parent?.value as object).caches?.(edge.variable) === true
}

/** Whether the function that names the value was written in a package. */
export const isOfPackage = (path: CapturePath, introspection: Introspection): boolean => {
  const f = functionsOn(path).at(-1)
  return f !== undefined && introspection.isFromPackage(f)
}

/** A package that keeps a cache or a counter is none of the user's concern. */
const isUsers = (write: CapturePath, introspection: Introspection): boolean => {
  const writer = functionsOn(write).at(-1) as object
  if (fillsCache(write) || introspection.isFromPackage(writer)) return false
  // Code that a package has generated is in no file. Ajv's keeps its errors in a property of the function itself.
  const isOwnProperty =
    fromStart(write).findLast(({ edge }) => edge !== undefined && 'variable' in edge)?.value === writer
  return !isOwnProperty || introspection.urlOf(writer) !== ''
}

const RETURN_IT = 'Return the value instead, with an action such as collect, count or aggregate.'

const DROP_THE_FLAG =
  'With the flag g or y, test and exec go on from `lastIndex`, so the answer can depend on the partitions. ' +
  'Drop the flag, or make the expression inside the function.'

const adviceFor = ({ value }: CapturePath): string =>
  types.isRegExp(value) && (value.global || value.sticky) ? DROP_THE_FLAG : RETURN_IT

/** Puts the operator, if there is one, before a message. */
export const warningIn = (operator: string | undefined, message: string): Warning => ({
  operator,
  message: operator === undefined ? message : `${operator}: ${message}`
})

const warningOf = (write: CapturePath): Warning => {
  const expressions = expressionsOn(write)
  const writer = expressions.length === 1 ? 'your function' : `${holdingText(write, expressions.slice(0, -1))}, which`
  const message =
    `${writer} changes ${String(expressions.at(-1))}. Each task has a copy, so the change will not come back to the driver. ` +
    adviceFor(write)
  return warningIn(operatorOn(write), message)
}

/** A warning for each write that the user's own code makes to a captured value. */
export const warningsOf = (writes: ReadonlyArray<CapturePath>, introspection: Introspection): ReadonlyArray<Warning> =>
  writes.filter((write) => isUsers(write, introspection)).map(warningOf)

/** For functions that meet copies of records. */
export const identityWarningsOf = (
  searched: ReadonlyArray<CapturePath>,
  introspection: Introspection
): ReadonlyArray<Warning> =>
  searched
    .filter((path) => !isOfPackage(path, introspection))
    .map((path) =>
      warningIn(
        operatorOn(path),
        `your function searches ${String(expressionsOn(path).at(-1))}, or compares with it, by the identity of objects. ` +
          'Records that have passed parallelize, a cache or a shuffle are copies on a worker, or once they are spilled ' +
          'to disk, and it does not find their objects. Search by an id, or by value with Key.toMap.'
      )
    )
