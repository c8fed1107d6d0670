/** The functions and methods of JavaScript that are known to have no effect. */
import { pipe } from 'fp-ts/lib/function.js'
import { constant, type Term } from '../term.js'
import { invoke } from './calls.js'
import { isExactly, typeOfAll } from './collections.js'
import { PRESENCE } from './demand.js'
import { applied } from './operators.js'
import type { Reader } from './reader.js'
import {
  BOOLEAN,
  DATA,
  DATE,
  isOnly,
  isPlain,
  isPrimitive,
  isScalar,
  type Kind,
  listOf,
  NUMBER,
  STRING,
  type Type,
  typeOfKinds,
  UNDEFINED,
  union
} from './type.js'
import { computed, termOf, typeOf, type Value } from './value.js'
import { newDate } from '../evaluate.js'

type AnyFunction = (...args: never) => unknown

const words = (text: string): ReadonlyArray<string> => text.split(/\s+/)

const giving = (type: Type, functions: ReadonlyArray<unknown>): ReadonlyArray<readonly [unknown, Type]> =>
  functions.map((f) => [f, type])

const FUNCTIONS: ReadonlyMap<unknown, Type> = new Map([
  ...giving(
    NUMBER,
    Object.getOwnPropertyNames(Math).flatMap((name): unknown => (name === 'random' ? [] : Reflect.get(Math, name)))
  ),
  ...giving(NUMBER, [Number, parseInt, parseFloat, Date.parse, Date.UTC]),
  ...giving(BOOLEAN, [isNaN, isFinite, Number.isNaN, Number.isFinite, Number.isInteger, Number.isSafeInteger]),
  ...giving(STRING, [String]),
  ...giving(union(STRING, UNDEFINED), [JSON.stringify]),
  ...giving(typeOfKinds('bigint'), [BigInt]),
  ...giving(listOf(STRING), [Object.keys]),
  ...giving(listOf(DATA), [Object.values, Object.entries]),
  ...giving(DATA, [JSON.parse]),
  ...giving(DATE, [newDate])
])

const called = (type: Type, f: unknown, args: ReadonlyArray<Value>): Value =>
  applied(type, args.map(termOf), (operands) => ({ _tag: 'Call', f: f as AnyFunction, operands }))

/** Nothing, for a function that is not known. */
export const builtIn = (reader: Reader, f: object, args: ReadonlyArray<Value>): Value | undefined => {
  if (f === pipe && args.length > 0) return args.reduce((value, next) => invoke(reader, next, [value]))
  if (f === Boolean || f === Array.isArray) {
    for (const arg of args) reader.read(arg, PRESENCE)
    return called(BOOLEAN, f, args)
  }
  // How compilers keep the name of a function.
  if (f === Object.defineProperty && args.at(0)?._tag === 'Closure') {
    const name = args.length === 3 ? termOf(args[1]) : undefined
    if (name?._tag === 'Constant' && name.value === 'name') return args[0]
  }
  const type = FUNCTIONS.get(f)
  if (type === undefined) return undefined
  for (const arg of args) reader.use(arg, `is given to ${(f as AnyFunction).name}`)
  const takesAny = type === NUMBER || type === BOOLEAN || type === STRING || type === DATE
  if (!takesAny || args.some((arg) => typeOf(arg).kinds.has('bigint'))) reader.hazards++
  return called(type, f, args)
}

/** `new Date()` alone reads the clock. */
export const constructed = (reader: Reader, callee: Value, args: ReadonlyArray<Value>): Value =>
  (callee._tag === 'Captured' && callee.value === Date && args.length > 0
    ? builtIn(reader, newDate, args)
    : undefined) ?? reader.unseen([callee, ...args], 'is given to a constructor')

/** The kind that has a method, what the method gives, and whether it takes any primitive arguments without throwing. */
type Method = readonly [owner: Kind, result: Type, isTotal: boolean]

const methods = (names: string, ...method: Method): ReadonlyArray<readonly [string, Method]> =>
  words(names).map((name) => [name, method])

const DATE_PARTS = words('FullYear Month Date Day Hours Minutes Seconds Milliseconds')

const METHODS: ReadonlyMap<string, Method> = new Map([
  ...methods('startsWith endsWith includes', 'string', BOOLEAN, true),
  ...methods('indexOf lastIndexOf charCodeAt', 'string', NUMBER, true),
  ...methods('localeCompare search', 'string', NUMBER, false),
  ...methods(
    'toLowerCase toUpperCase trim trimStart trimEnd slice substring substr charAt concat',
    'string',
    STRING,
    true
  ),
  ...methods('padStart padEnd repeat replace replaceAll normalize', 'string', STRING, false),
  ...methods('at', 'string', union(STRING, UNDEFINED), true),
  ...methods('split', 'string', listOf(STRING), true),
  ...methods('match', 'string', DATA, false),
  ...methods('toFixed toPrecision toString', 'number', STRING, false),
  ...methods('join', 'array', STRING, false),
  ...methods(`getTime valueOf ${DATE_PARTS.map((part) => `get${part} getUTC${part}`).join(' ')}`, 'date', NUMBER, true),
  ...methods('toISOString', 'date', STRING, false)
])

/** These have namesakes on other kinds, which give something else. */
const SHARED = words('slice concat at valueOf')

/** A search goes on where the last one stopped if the pattern is sticky, and `test` also if it is global. */
const isPattern = (value: Value, stateful = /y/): boolean =>
  value._tag === 'Captured' && isExactly(value.value, RegExp) && !stateful.test((value.value as RegExp).flags)

/** Lookups in a captured table, and tests by a pattern. */
const capturedMethod = (table: object, name: string, isRegExp: boolean): Type | undefined => {
  if (Object.hasOwn(table, name)) return undefined
  if (isRegExp) return name === 'test' ? BOOLEAN : undefined
  if (isExactly(table, Array)) return name === 'includes' ? BOOLEAN : name === 'indexOf' ? NUMBER : undefined
  if (name === 'has' && (isExactly(table, Set) || isExactly(table, Map))) return BOOLEAN
  if (name !== 'get' || !isExactly(table, Map)) return undefined
  const values = typeOfAll([...(table as Map<unknown, unknown>).values()])
  return isPrimitive(values) ? union(values, UNDEFINED) : undefined
}

const operandOf = (value: Value): Term | undefined =>
  value._tag === 'Captured' ? constant(value.value) : termOf(value)

/** A method of plain data is JavaScript's own, or is not there. Nothing, for a method that is not known. */
export const builtInMethod = (
  reader: Reader,
  receiver: Value,
  name: string,
  args: ReadonlyArray<Value>
): Value | undefined => {
  const given = args.filter((arg) => !isPattern(arg)).map((arg) => typeOf(arg))
  if (!given.every(isScalar)) return undefined
  const result = (type: Type): Value => {
    for (const value of [receiver, ...args]) reader.read(value, reader.whole(`is given to ${name}`))
    return applied(type, [receiver, ...args].map(operandOf), (operands) => ({ _tag: 'Method', name, operands }))
  }
  const arePrimitive =
    given.length === args.length && given.every((type) => isPrimitive(type) && !type.kinds.has('bigint'))
  if (receiver._tag === 'Captured' && !isExactly(receiver.value, Date)) {
    const type = given.every(isPrimitive)
      ? capturedMethod(receiver.value, name, isPattern(receiver, /[gy]/))
      : undefined
    if (type !== undefined && !arePrimitive) reader.hazards++
    if (type === undefined && name === 'get' && isExactly(receiver.value, Map)) return reader.lookedUp(receiver)
    return type && result(type)
  }
  const method = METHODS.get(name)
  const type = typeOf(receiver)
  if (method === undefined || !isPlain(type)) return undefined
  const [owner, gives, isTotal] = method
  const isSearch = name === 'includes' || name.endsWith('ndexOf')
  if (!isTotal || !arePrimitive || !(isOnly(type, owner) || (isSearch && isOnly(type, 'array')))) reader.hazards++
  // An object is found by its identity, which a term does not keep.
  if (isSearch && !given.every(isPrimitive)) return (result(gives), computed(gives))
  return result(SHARED.includes(name) && !isOnly(type, owner, 'null', 'undefined') ? DATA : gives)
}
