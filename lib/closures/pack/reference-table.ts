import { types } from 'node:util'
import { loadModule, locateModule } from '../modules.js'
import { type Reference, bundledModules, resolve } from '../references.js'
import { isNative } from '../source/analyse.js'

/** Node's own globals that are enumerable. All other enumerable ones were put there by the program. */
const NODE_GLOBALS: ReadonlySet<string> = new Set(
  `global clearImmediate setImmediate clearInterval clearTimeout setInterval setTimeout queueMicrotask
  structuredClone atob btoa performance fetch crypto navigator localStorage sessionStorage`.split(/\s+/)
)

const builtinModules = (): ReadonlyArray<string> => process.getBuiltinModule('node:module').builtinModules

/** Whether a worker has a global of this name too. The REPL adds the built-in modules, and hides them. */
export const isStandardGlobal = (name: string): boolean =>
  NODE_GLOBALS.has(name) ||
  name === 'process' ||
  name === 'console' ||
  (!Object.prototype.propertyIsEnumerable.call(globalThis, name) && !builtinModules().includes(name))

/** A module that is not loaded cannot have been captured, and loading them all would be slow and noisy. */
const loadedBuiltins = (): ReadonlyArray<string> => {
  const loaded = new Set((process as { readonly moduleLoadList?: ReadonlyArray<string> }).moduleLoadList)
  return builtinModules().filter((name) => !name.startsWith('_') && loaded.has(`NativeModule ${name}`))
}

const isObject = (value: unknown): value is object => Object(value) === value

/** Functions and constants are the same in a worker. Arrays and instances, such as `process.argv`, are state. */
const isConstant = (value: unknown): boolean => {
  if (!isObject(value)) return typeof value === 'symbol'
  if (typeof value === 'function') return true
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || prototype === Object.prototype
}

/** Whether a program has put a function of its own into a part of the language, as in `Math.random = seeded`. */
export const isPatch = (holder: unknown, member: unknown): boolean =>
  typeof member === 'function' &&
  (holder === Math ||
    holder === JSON ||
    holder === Date ||
    holder === Object ||
    holder === Array ||
    holder === Number) &&
  !isNative(member)

const DEEPEST_PATH = 4

/** The values that travel by reference, because the worker has its own. */
export class ReferenceTable {
  private readonly references = new Map<unknown, Reference>()
  /** What Node loads only when it is read, by name. */
  private readonly lazy = new Map<string, Array<Reference>>()
  private readonly modules = new Set<string>()
  private readonly externalFiles: ReadonlyArray<string>
  private fresh = false

  constructor(external: ReadonlyArray<string>) {
    this.externalFiles = external.map(locateModule)
  }

  /** Has the next look-up notice the built-in modules that were loaded since the last. */
  expire(): void {
    this.fresh = false
  }

  referenceTo(value: unknown): Reference | undefined {
    if (!this.fresh) this.refresh()
    return this.references.get(value) ?? (typeof value === 'function' ? this.byName(value) : undefined)
  }

  /** As `referenceTo`, and finds the prototypes of the classes that Node loads late. */
  referenceToPrototype(prototype: object): Reference | undefined {
    this.referenceTo(Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value)
    return this.references.get(prototype)
  }

  isExternal(reference: Reference): boolean {
    return this.externalFiles.includes(reference[0])
  }

  /** The prototypes of the classes that external modules export. */
  externalPrototypes(): ReadonlyArray<object> {
    if (this.externalFiles.length === 0) return []
    this.refresh()
    return [...this.references].flatMap(([value, reference]) =>
      isObject(value) && this.isExternal(reference) && reference.at(-1) === 'prototype' ? [value] : []
    )
  }

  private refresh(): void {
    this.fresh = true
    const names = [
      ...bundledModules.keys(),
      'node:process',
      ...loadedBuiltins().map((name) => `node:${name}`),
      ...this.externalFiles
    ]
    for (const name of names.filter((name) => !this.modules.has(name))) {
      this.add(bundledModules.get(name) ?? loadModule(name), [name])
      this.modules.add(name)
    }
    this.references.set(process.env, ['node:process', 'env'])
    this.references.set(console, ['#global', 'console'])
    this.references.set(performance, ['#global', 'performance'])
  }

  private byName(f: object): Reference | undefined {
    const name: unknown = types.isProxy(f) ? undefined : Object.getOwnPropertyDescriptor(f, 'name')?.value
    if (typeof name !== 'string') return undefined
    // Under a test runner that has a global object of its own, `Object` and `Array` exist twice.
    const isOfOtherRealm = !(f instanceof Function) && /^[A-Z]/.test(name) && name in globalThis && isNative(f)
    const reference = isOfOtherRealm
      ? (['#global', name] as const)
      : this.lazy.get(name)?.find((candidate) => resolve(candidate) === f)
    if (reference !== undefined) this.add(f, reference)
    return reference
  }

  /** Breadth first, so that a value gets its shortest path. */
  private add(root: unknown, reference: Reference): void {
    const isExternal = this.isExternal(reference)
    const found = new Map([[root, reference]])
    for (const [value, path] of found) {
      if (this.references.has(value)) continue
      this.references.set(value, path)
      if (!isObject(value) || path.length > DEEPEST_PATH) continue
      const isExports = path.length === 1 && (isExternal || path[0] === '#immutable')
      for (const key of Object.getOwnPropertyNames(value)) {
        if (key.startsWith('_') || (value === globalThis && !isStandardGlobal(key))) continue
        const property = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor
        const member: unknown = isExports ? Reflect.get(value, key) : property.value
        if (isPatch(value, member)) continue
        if (key === 'prototype' || isConstant(member) || (isExports && isObject(member))) {
          if (member !== undefined && !found.has(member)) found.set(member, [...path, key])
        } else if ('get' in property && path.length === 1) {
          this.lazy.set(key, [...(this.lazy.get(key) ?? []), [...path, key]])
        }
      }
    }
  }
}
