import { isBuiltin } from 'node:module'
import { types } from 'node:util'
import { runInThisContext } from 'node:vm'
import { isPatch, isStandardGlobal } from '../pack/reference-table.js'
import { Debugger, type Evaluate } from './debugger.js'
import { ownProperty } from '../pack/fields.js'
import { Inspector, type Scope } from './inspector.js'
import { Unserializable } from '../unserializable.js'
import { analyse } from '../source/analyse.js'
import { isStrictAt } from '../source/strictness.js'
import type { Usage } from '../source/usage.js'
import { atPath, type CapturePath } from '../capture-path.js'

/** A variable that a function captures, as it is now. */
export interface Variable {
  readonly owner: object
  readonly name: string
  readonly value: unknown
  readonly usage: Usage
  /** It is declared or imported at the top of an ES module. */
  readonly inModule: boolean
}

/** The members of `process` that describe the driver's run, and so travel as values. */
export const DRIVER_STATE: ReadonlyArray<string> = ['argv', 'env']

const answers = new WeakMap<object, Map<string, unknown>>()

/** Remembers what can never change about a function, so that the debugger is asked once. */
const memoised = <A>(f: object, question: string, ask: () => A): A => {
  const known = answers.get(f) ?? new Map<string, unknown>()
  answers.set(f, known)
  if (!known.has(question)) known.set(question, ask())
  return known.get(question) as A
}

const scopeWith = (scopes: ReadonlyArray<Scope>, name: string): Scope | undefined =>
  scopes.find(({ description, object }) => {
    if (description.startsWith('With')) throw new Unserializable('a variable inside a with statement')
    return description === 'Global' ? name in object : Object.hasOwn(object, name)
  })

const uninitialised = (): Unserializable =>
  new Unserializable('a variable that is not initialised yet', 'Run the job after its declaration.')

const valueIn = ({ object }: Scope, name: string): unknown => {
  try {
    return object[name]
  } catch {
    throw uninitialised()
  }
}

const isRequire = (value: unknown): boolean =>
  typeof value === 'function' && Object.hasOwn(value, 'resolve') && Object.hasOwn(value, 'cache')

const requireInWorker = ({ calls, members }: Usage): unknown => {
  if (members.size === 0 && calls.length > 0 && calls.every((name) => name !== undefined && isBuiltin(name))) {
    return Reflect.get(process, 'getBuiltinModule')
  }
  throw new Unserializable(
    "the driver's module loader",
    'Call require outside the function, or use Closure.fromModule.'
  )
}

const refuseAddedGlobals = ({ members }: Usage): void => {
  for (const [name, { assigned }] of members) {
    if (assigned || !(name in globalThis) || isStandardGlobal(name)) continue
    throw new Unserializable(
      `the global object with its property ${name}`,
      'Copy the property to a constant outside the function.'
    )
  }
}

const refusePatches = (global: Scope['object'], name: string, { members }: Usage): void => {
  const holder = ownProperty(global, name)?.value
  const patched = [...members.keys()].find((key) => isPatch(holder, ownProperty(Object(holder) as object, key)?.value))
  if (patched === undefined) return
  throw new Unserializable(
    `a built-in whose ${patched} the program has replaced`,
    'Call your own function by its own name.'
  )
}

/** Reads what V8 keeps inside functions. The inspector and the debugger start when they are first needed. */
export class Introspection {
  private started: { inspector?: Inspector; debugger?: Debugger } = {}

  get inspector(): Inspector {
    return (this.started.inspector ??= new Inspector())
  }

  private get debugger(): Debugger {
    return (this.started.debugger ??= new Debugger(this.inspector))
  }

  close(): void {
    this.started.inspector?.close()
    this.started = {}
  }

  inside<A>(f: object, look: (evaluate: Evaluate) => A): A {
    return this.debugger.inside(f, analyse(f).kind === 'class', look)
  }

  /** The variables that have to travel with the function at the end of a path. */
  variablesOf(path: CapturePath): ReadonlyArray<Variable> {
    const owner = path.value as object
    const { free } = analyse(owner)
    const scopes = free.size === 0 ? [] : this.inspector.scopesOf(owner)
    return [...free].flatMap(([name, usage]) =>
      atPath({ value: undefined, parent: path, edge: { variable: name } }, () => {
        const found = this.find(owner, scopes, name, usage)
        if ((found?.value ?? (name === 'globalThis' || name === 'global' ? globalThis : undefined)) === globalThis)
          refuseAddedGlobals(usage)
        if (found === undefined) return []
        return { owner, name, usage, ...found, value: isRequire(found.value) ? requireInWorker(usage) : found.value }
      })
    )
  }

  /** The present value of a variable, read anew. */
  reread({ owner, name }: Variable): unknown {
    return scopeWith(this.inspector.scopesOf(owner), name)?.object[name]
  }

  isFromPackage(f: object): boolean {
    return memoised(f, 'is from a package', () => /[/\\]node_modules[/\\]|^node:/.test(this.debugger.urlOf(f)))
  }

  isStrict(f: object): boolean {
    const { kind, mode } = analyse(f)
    if (mode === 'sloppy' || (kind === 'function' && Object.hasOwn(f, 'caller'))) return false
    const isPlain = kind === 'function' && !types.isAsyncFunction(f) && !types.isGeneratorFunction(f)
    if (mode === 'either' || (isPlain && sloppyFunctionsHaveCaller())) return true
    return memoised(f, 'is strict', () => {
      if (this.inspector.scopesOf(f).some(({ description }) => description === 'Module')) return true
      const location = this.debugger.locationOf(f)
      return isStrictAt(this.debugger.scriptAt(location), location.lineNumber, location.columnNumber)
    })
  }

  /** Nothing is found for a name that means the same in a worker: a standard global, or no variable at all. */
  private find(
    f: object,
    scopes: ReadonlyArray<Scope>,
    name: string,
    usage: Usage
  ): Pick<Variable, 'value' | 'inModule'> | undefined {
    if (name === 'this') return { value: memoised(f, name, () => this.initialised(f, name)), inModule: false }
    const scope = scopeWith(scopes, name)
    if (name === analyse(f).name && this.meansItself(f, name, scope)) return { value: f, inModule: false }
    if (scope === undefined) return undefined
    if (scope.description === 'Global' && isStandardGlobal(name)) {
      refusePatches(scope.object, name, usage)
      const readsDriver = name === 'process' && DRIVER_STATE.some((key) => usage.members.has(key))
      return readsDriver ? { value: process, inModule: false } : undefined
    }
    const value = valueIn(scope, name)
    // An older V8 shows a variable in its temporal dead zone as undefined.
    if (value === undefined && scope.description !== 'Global')
      memoised(f, `has ${name}`, () => this.initialised(f, name))
    return { value, inModule: scope.description === 'Module' }
  }

  /** The name of a class or of a function expression is its own. That of a declaration is a variable around it. */
  private meansItself(f: object, name: string, scope: Scope | undefined): boolean {
    if (scope === undefined || analyse(f).kind === 'class') return true
    return valueIn(scope, name) !== f && memoised(f, 'names itself', () => this.initialised(f, name) === f)
  }

  private initialised(f: object, name: string): unknown {
    return this.inside(f, (evaluate) => {
      try {
        return evaluate(name)
      } catch {
        throw uninitialised()
      }
    })
  }
}

/** Up to V8 13, a sloppy function has a `caller` of its own. */
const sloppyFunctionsHaveCaller = (): boolean => Object.hasOwn(runInThisContext('(function () {})') as object, 'caller')
