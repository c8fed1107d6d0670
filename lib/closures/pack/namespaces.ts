/** What `import * as x` gives: an ES module, or what a compiler, a bundler or a test runner makes in its place. */
import { types } from 'node:util'
import { isPlainObject } from '../../support/realm.js'
import { sourceOf } from '../../support/source.js'
import type { Introspection } from '../inspect/introspection.js'

const ownProperty = Object.getOwnPropertyDescriptor

const getterOf = (holder: object, key: PropertyKey): object | undefined =>
  Reflect.get(ownProperty(holder, key) ?? {}, 'get') as object | undefined

const isMarked = (value: object): boolean =>
  types.isModuleNamespaceObject(value) ||
  Object.hasOwn(value, '__esModule') ||
  ownProperty(value, Symbol.toStringTag)?.value === 'Module'

/** A compiler's getter for an export captures the whole module. One that was written by hand starts with `get`. */
export const isExportGetter = (holder: object, key: PropertyKey): boolean => {
  const get = getterOf(holder, key)
  return get !== undefined && (Object.hasOwn(holder, 'default') || isMarked(holder)) && !/^get\b/.test(sourceOf(get))
}

/** Inside a bundle, a namespace has no mark at all, and such a getter for each export. Calling one changes nothing. */
export const givesVariable = (get: object | undefined): boolean =>
  get !== undefined && /^\(\)\s*=>\s*[\w$]+$/.test(sourceOf(get))

const isBundled = (value: object): boolean => {
  if (!isPlainObject(value)) return false
  const keys = Reflect.ownKeys(value)
  return keys.length > 1 && keys.every((key) => givesVariable(getterOf(value, key)))
}

/** Around CommonJS, a compiler puts no mark: only `default`, and a getter for each export. */
const isNamespace = (value: object): boolean =>
  isMarked(value) ||
  isBundled(value) ||
  (Object.hasOwn(value, 'default') && Object.keys(value).some((key) => isExportGetter(value, key)))

/** Whether an object has the functions of a module and nothing else, and so is neither a mock nor a user's own. */
export const exposes = (namespace: object, module: object): boolean => {
  const functions = Object.keys(module).filter((key) => typeof ownProperty(module, key)?.value === 'function')
  return (
    Object.keys(namespace).length > 1 &&
    Object.keys(namespace).every((key) => key === 'default' || key === 'module.exports' || key in module) &&
    functions.every((key) => key.startsWith('_') || Reflect.get(namespace, key) === Reflect.get(module, key))
  )
}

/** Whether the value is a module. vitest puts a proxy around some. */
export const isModule = (value: object, introspection: Introspection): boolean => {
  if (!types.isProxy(value)) return isNamespace(value)
  const [target] = introspection.inspector.slotsOf(value, '[[Target]]')
  return typeof target === 'object' && target !== null && !types.isProxy(target) && isNamespace(target)
}
