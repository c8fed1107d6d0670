import { types } from 'node:util'
import { isObject, isPlainObject } from '../../support/realm.js'
import { isStandardGlobal, loadedBuiltinModules } from '../inspect/globals.js'
import { findPatches, functionsOf, isGuardedPatch, isReplaced } from '../inspect/patches.js'
import { loadModule } from '../modules.js'
import { bundledModules, IO_TS, type Reference, resolve } from '../references.js'
import { configOfZod } from '../schemas.js'
import { isNative, sourceOf } from '../../support/source.js'
import { loadedIoTs } from './codecs.js'
import { type Externals, findExternals } from './externals.js'
import { constructorOwning } from './fields.js'
import { fieldOf } from '../../support/parts.js'

/** Functions and constants are the same in a worker. Arrays and instances, such as `process.argv`, are state. */
const isConstant = (value: unknown): boolean =>
  typeof value === 'function' || typeof value === 'symbol' || (isObject(value) && isPlainObject(value))

const DEEPEST_PATH = 4

/** The instances that every thread has one of, by their tag. Node creates them when they are first read. */
const SINGLETONS: ReadonlyMap<unknown, Reference> = new Map([
  ['Crypto', ['node:crypto', 'webcrypto']],
  ['SubtleCrypto', ['node:crypto', 'webcrypto', 'subtle']]
])

/** A getter that throws has no value to refer to. */
const exportOf = (module: object, key: string): unknown => {
  try {
    return Reflect.get(module, key)
  } catch {
    return undefined
  }
}

/** Every `function` has a prototype, but few make instances. */
const makesInstances = (f: object, prototype: object): boolean =>
  Reflect.ownKeys(prototype).length > 1 || !isPlainObject(prototype) || /^class\b|\bthis\b/.test(sourceOf(f))

/** The values that travel by reference, because the worker has its own. */
export class ReferenceTable {
  externals: Externals
  /** The program's io-ts, if workers have the same. */
  readonly ioTs: ReturnType<typeof loadedIoTs>
  private readonly references = new Map<unknown, Reference>()
  /** What Node loads only when it is read, by name. */
  private readonly lazy = new Map<string, Array<Reference>>()
  private readonly modules = new Set<string>()
  /** The program's own functions in built-in objects. A polyfill that passes for native stands for the worker's. */
  private patched: ReadonlySet<unknown> = new Set()
  private fresh = false

  constructor(external: ReadonlyArray<string>) {
    this.externals = findExternals(external)
    this.ioTs = external.includes('io-ts') ? undefined : loadedIoTs()
    if (this.ioTs !== undefined) this.add([[this.ioTs, [IO_TS]]])
  }

  /** Adds to the option `external`. */
  addExternal(specifier: string): void {
    const [{ packages, modules }, more] = [this.externals, findExternals([specifier])]
    this.externals = {
      packages: new Set([...packages, ...more.packages]),
      modules: new Map([...modules, ...more.modules])
    }
    this.expire()
  }

  /** Makes the next look-up include the built-in modules that were loaded since the last. */
  expire(): void {
    this.fresh = false
  }

  referenceTo(value: unknown): Reference | undefined {
    if (!this.fresh && !this.references.has(value)) this.refresh()
    return this.references.get(value) ?? (typeof value === 'function' ? this.byName(value) : undefined)
  }

  /** As `referenceTo`, and finds the prototypes of the classes that Node loads late. */
  referenceToPrototype(prototype: object): Reference | undefined {
    if (!this.references.has(prototype)) {
      this.referenceTo(fieldOf(prototype, 'constructor'))
    }
    return this.references.get(prototype)
  }

  referenceToSingleton(value: object): Reference | undefined {
    const prototype = Object.getPrototypeOf(value) as object | null
    const reference = SINGLETONS.get(fieldOf(prototype ?? {}, Symbol.toStringTag))
    return reference !== undefined && resolve(reference) === value ? reference : undefined
  }

  isExternal(reference: Reference): boolean {
    return this.externals.modules.has(reference[0])
  }

  /** Whether the value is a part of the language or of Node, whose instances can have state that is out of sight. */
  isPlatform(reference: Reference): boolean {
    return !this.isExternal(reference) && reference[0] !== IO_TS
  }

  /** The prototypes of the classes that external modules export, and the constructors that those do not name. */
  externalClasses(): ReadonlyMap<object, Reference> {
    if (this.externals.modules.size === 0) return new Map()
    this.refresh()
    const classes = [...this.references].flatMap(([f, reference]): ReadonlyArray<object> => {
      if (typeof f !== 'function' || types.isProxy(f) || !this.isExternal(reference)) return []
      const prototype = fieldOf(f, 'prototype')
      const isExported = isObject(prototype) && this.isExternal(this.references.get(prototype) ?? [''])
      if (!isExported || !makesInstances(f, prototype)) return []
      return constructorOwning(prototype) === f ? [prototype] : [prototype, f]
    })
    return new Map(classes.map((value) => [value, this.references.get(value) as Reference]))
  }

  private refresh(): void {
    this.fresh = true
    if (this.modules.size === 0)
      this.patched = new Set(
        findPatches()
          .flatMap(functionsOf)
          .filter((f) => !isNative(f))
      )
    const isNew = (name: string): boolean => this.modules.size < this.modules.add(name).size
    for (const name of [...bundledModules.keys(), 'node:process', ...loadedBuiltinModules()].filter(isNew)) {
      if (name !== IO_TS) this.add([[bundledModules.get(name) ?? loadModule(name), [name]]])
    }
    this.add(
      [...this.externals.modules].flatMap(([file, exports]) => (isNew(file) ? [[exports, [file]] as const] : []))
    )
    this.references.set(process.env, ['node:process', 'env'])
    this.add([[console, ['#global', 'console']]])
    this.references.set(console, ['#global', 'console'])
    this.references.set(performance, ['#global', 'performance'])
  }

  private byName(f: object): Reference | undefined {
    const name = types.isProxy(f) ? undefined : fieldOf(f, 'name')
    if (typeof name !== 'string') return undefined
    // Each realm has its own `Object` and `Array`, and fake timers hide the real `Date` behind theirs.
    const isClass = /^[A-Z]/.test(name) && name in globalThis && isNative(f)
    const reference =
      isClass && (!(f instanceof Function) || (name === 'Date' && isReplaced(Date)))
        ? (['#global', name] as const)
        : this.lazy.get(name)?.find((candidate) => resolve(candidate) === f)
    if (reference !== undefined) this.add([[f, reference]])
    return reference
  }

  /** Breadth first, so that a value gets its shortest path. */
  private add(roots: ReadonlyArray<readonly [unknown, Reference]>): void {
    const { references } = this
    const queue: Array<object> = []
    for (const [root, reference] of roots) {
      if (!isObject(root) || references.has(root)) continue
      references.set(root, reference)
      queue.push(root)
    }
    for (const holder of queue) {
      const path = references.get(holder) as Reference
      const isExports = path.length === 1 && (path[0] === '#immutable' || !this.isPlatform(path))
      for (const key of Object.getOwnPropertyNames(holder)) {
        if (typeof holder === 'function' && (key === 'length' || key === 'name')) continue
        if ((key.startsWith('_') && !isExports) || (holder === globalThis && !isStandardGlobal(key))) continue
        const property = isExports ? { value: exportOf(holder, key) } : Object.getOwnPropertyDescriptor(holder, key)
        const member: unknown = property?.value
        if (isConstant(member) || ((isExports || key === 'prototype') && isObject(member))) {
          if (references.has(member) || this.patched.has(member) || isGuardedPatch(holder, member)) continue
          references.set(member, [...path, key])
          if (isObject(member) && path.length < DEEPEST_PATH && member !== configOfZod()) queue.push(member)
        } else if (path.length === 1 && property !== undefined && 'get' in property) {
          this.lazy.set(key, [...(this.lazy.get(key) ?? []), [...path, key]])
        }
      }
    }
  }
}
