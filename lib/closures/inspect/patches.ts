/** Finds the functions that a program has put into the language's own objects, as in `BigInt.prototype.toJSON = …`. */
import { types } from 'node:util'
import { isObject } from '../../support/realm.js'
import type { Patch } from '../graph.js'
import { isNative } from '../../support/source.js'

/** A function that uses a patched member of one of these is refused: it is most often a mock, or a seeded `random`. */
const GUARDED: ReadonlyArray<string> = ['Math', 'JSON', 'Date', 'Object', 'Array', 'Number']

const OTHERS: ReadonlyArray<string> = 'String BigInt Symbol RegExp Map Set Promise Reflect'.split(' ')

/** Node has functions of its own in `Error`, so only its prototype counts. */
const PATHS: ReadonlyArray<Patch['path']> = [
  ...[...GUARDED, ...OTHERS].map((name) => [name]),
  ...[...GUARDED, ...OTHERS, 'Boolean', 'Function', 'Error', 'Uint8Array'].map((name) => [name, 'prototype'])
]

/** core-js gives its functions a native text. But of native functions, only constructors have a prototype. */
const isForeign = (member: unknown, key: PropertyKey): boolean =>
  typeof member === 'function' && (!isNative(member) || (key !== 'constructor' && Object.hasOwn(member, 'prototype')))

/** Whether a class of the language was replaced as a whole, as fake timers do with `Date`. */
export const isReplaced = (global: unknown): boolean =>
  typeof global === 'function' && (types.isProxy(global) || !isNative(global))

const holderAt = ([name, ...members]: Patch['path']): object | undefined => {
  const global: unknown = Reflect.get(globalThis, name)
  if (isReplaced(global)) return undefined
  const holder: unknown = members.length === 0 ? global : Reflect.get(Object(global), members[0])
  return isObject(holder) ? holder : undefined
}

/** Whether the program has replaced or added this member of a global such as `Math`. */
export const isGuardedPatch = (holder: unknown, member: unknown): boolean =>
  typeof member === 'function' && GUARDED.some((name) => holder === Reflect.get(globalThis, name)) && !isNative(member)

/** The functions of a patch: a method, or a getter and a setter. */
export const functionsOf = ({ key, property }: Patch): ReadonlyArray<object> =>
  Object.values(property).filter((member): member is object => isForeign(member, key))

/** The search runs for every stage, and reading hundreds of texts again would be most of its time. */
const originals = new WeakSet<object>()

/** The patches that are in place now, but for the guarded ones. */
export const findPatches = (): ReadonlyArray<Patch> => {
  const patches: Array<Patch> = []
  for (const path of PATHS) {
    const holder = holderAt(path) ?? {}
    for (const key of Reflect.ownKeys(holder)) {
      const property = Object.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor
      const value: unknown = property.value
      if (originals.has(value as object) || ('value' in property && typeof value !== 'function')) continue
      const functions = functionsOf({ path, key, property })
      if (functions.some((f) => !isGuardedPatch(holder, f))) patches.push({ path, key, property })
      else if (functions.length === 0 && isObject(value)) originals.add(value)
    }
  }
  return patches
}

/** Whether a patch takes the place of a standard member. */
export const isStandardMember = ({ path, key }: Patch): boolean =>
  Object.hasOwn(process.getBuiltinModule('node:vm').runInNewContext(path.join('.')) as object, key)
