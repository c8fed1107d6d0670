/** The call of an operator as its author wrote it: the arguments, and the functions among them. */
import { callOf } from '../algebra/locate.js'
import { isNode, type Operator } from '../algebra/node.js'
import { locationOf } from '../support/call.js'
import { printable, shortened } from '../support/columns.js'
import { getOrInsert } from '../support/once.js'
import { fieldOf } from '../support/parts.js'
import { isObject, isPlainObject } from '../support/realm.js'
import { show } from './show.js'
import type { Code } from './trace.js'

const LONGEST_SOURCE = 600

/** A function that the user gave to an operator, or a semigroup, which stands for its `concat`. */
interface UserFunction {
  readonly value: unknown
  readonly name: string
}

/** The names of anonymous functions. That of any other operator is `f`. */
const parameterNames: ReadonlyMap<string, ReadonlyArray<string>> = new Map([
  ['aggregate', ['seq', 'comb']],
  ['aggregateByKey', ['seq', 'comb']],
  ['treeAggregate', ['seq', 'comb']],
  ['combineByKey', ['create', 'mergeValue', 'mergeCombiners']],
  ['mapWith', ['make', 'f']],
  ['flatMapWith', ['make', 'f']]
])

const hasMethod = (value: unknown, name: string): value is object =>
  isObject(value) && isPlainObject(value) && typeof fieldOf(value, name) === 'function'

export const isMagma = (value: unknown): value is { readonly concat: (a: unknown, b: unknown) => unknown } =>
  hasMethod(value, 'concat')

/** Without the input RDD, which comes last. */
const argumentsOf = (operator: Operator): ReadonlyArray<unknown> => {
  const all = callOf(operator)?.arguments ?? []
  return isNode(all.at(-1)) ? all.slice(0, -1) : all
}

const placeOf = (operator: Operator): Pick<Code, 'location'> => {
  const call = callOf(operator)
  const match = /^(.*):(\d+):(\d+)$/.exec((call && locationOf(call)) ?? '')
  return match === null ? {} : { location: { file: match[1], line: Number(match[2]), column: Number(match[3]) } }
}

const findFunctions = (operator: Operator): ReadonlyArray<UserFunction> => {
  const values = [...new Set(argumentsOf(operator))]
  const functions = values.filter((value) => typeof value === 'function')
  const found: Array<UserFunction> = []
  for (const value of values.filter((each) => typeof each === 'function' || isMagma(each))) {
    const given = typeof value === 'function' ? fieldOf(value, 'name') : 'concat'
    const isUsable = typeof given === 'string' && /^[\w$]{1,40}$/.test(given)
    const parameter = parameterNames.get(operator.name)?.at(functions.findIndex((each) => each === value))
    const name = isUsable ? given : (parameter ?? 'f')
    found.push({ value, name: found.some((other) => other.name === name) ? `${name}${found.length + 1}` : name })
  }
  return found
}

const known = new WeakMap<Operator, ReadonlyArray<UserFunction>>()

export const functionsOf = (operator: Operator): ReadonlyArray<UserFunction> =>
  getOrInsert(known, operator, () => findFunctions(operator))

export const hasFunctions = (operator: Operator): boolean => functionsOf(operator).length > 0

/** What to call the function that merges partial results. */
export const nameOf = (operator: Operator, merge: unknown): string =>
  functionsOf(operator).find(({ value }) => value === merge || isMagma(value))?.name ?? 'merge'

/** Its later lines lose the indentation that they had in their file. */
const sourceOf = (value: unknown): string => {
  const text = Function.prototype.toString.call(isMagma(value) ? value.concat : value)
  const [first, ...rest] = shortened(text, LONGEST_SOURCE).replaceAll('\t', '  ').split(/\r?\n/)
  const indents = rest.filter((line) => line.trim() !== '').map((line) => line.search(/\S/))
  const margin = Math.min(...indents) - (/^\s*[)\]}]/.test(rest.at(-1) ?? '') && first.endsWith('{') ? 0 : 2)
  return [first.trimEnd(), ...rest.map((line) => line.slice(Math.max(margin, 0)))].map(printable).join('\n')
}

const argumentText = (value: unknown, operator: Operator): string => {
  const own = functionsOf(operator).find((each) => each.value === value)
  if (own !== undefined) return isMagma(value) ? `{${own.name}${emptyOf(value)}}` : own.name
  if (isNode(value)) return `<the RDD from ${printable(value.operator.name)}>`
  if (hasMethod(value, 'compare')) return '<an Ord>'
  if (!isObject(value)) return show(value)
  if (hasMethod(fieldOf(value, 'monoid'), 'concat')) return '<an Aggregator>'
  if (typeof fieldOf(value, 'validate') === 'function') return `<the codec ${show(fieldOf(value, 'name'))}>`
  // Traces get shared, and the environment of a command often holds secrets.
  return show(isPlainObject(value) && 'env' in value ? { ...value, env: '…' } : value)
}

const emptyOf = (monoid: object): string => ('empty' in monoid ? `, empty: ${show(fieldOf(monoid, 'empty'))}` : '')

export const codeOf = (operator: Operator): Code => ({
  arguments: argumentsOf(operator).map((value) => argumentText(value, operator)),
  functions: functionsOf(operator).map(({ name, value }) => ({ name, source: sourceOf(value) })),
  ...placeOf(operator)
})
