/** What has been found while the functions of one node are read. Both ways of every branch are taken. */
import type { Operator } from '../../algebra/node.js'
import type { Introspection } from '../../closures/inspect/introspection.js'
import { scopeWith, UNINITIALISED, valueIn } from '../../closures/inspect/scopes.js'
import { isExactly, ownValue, typeOfAll } from './collections.js'
import { both, type Demand, PRESENCE, type Whole } from './demand.js'
import type { Variable } from './scope.js'
import { DATA, isPlain, isScalar, UNDEFINED } from './type.js'
import { computed, demandThrough, either, presenceOf, known, typeOf, unknown, type Value } from './value.js'
import { isModule } from '../../closures/pack/namespaces.js'
import { partsOf } from '../../support/parts.js'
import { reachableFrom } from './reachable.js'

/** What the functions of a job may change while it runs: variables by their names, and objects. */
export type Changes = Set<string | object>

/** Stands for every captured value that is not a function or a module. */
export const ANY_DATA = {}

/** What is around all the functions of a job. */
export interface Environment {
  readonly introspection: Introspection
  /** What is not taken as it is now. */
  readonly changing: ReadonlySet<string | object>
  readonly changed: Changes
  /** What has been taken as it is now. */
  readonly assumed: Changes
  /** No rule will go by the reading, so it may lose track of the objects in a captured table. */
  readonly seeksOnlyEffects?: boolean
}

/** Further calls are not followed, and so count as calls of code that we cannot see. */
const MOST_STEPS = 3000
const MOST_FUNCTIONS = 60
const DEEPEST_CALL = 12

const membersOf = (value: Value): Iterable<Value> =>
  value._tag === 'Record'
    ? value.fields.values()
    : value._tag === 'Choice'
      ? value.options
      : value._tag === 'List'
        ? [value.item]
        : []

export class Reader {
  reads: Demand = PRESENCE
  hasEffects = false
  /** Something may have changed a value that escaped. */
  mutates = false
  /** How many operations were met that can throw for some element. */
  hazards = 0
  steps = 0
  /** The functions whose calls are being followed. */
  readonly calling = new Set<object>()
  /** Functions that have escaped, and so can be called with anything. They are read last, when all variables are set. */
  readonly escaped = new Set<Value>()
  /** What an ordering is comparing with itself. An ordering is reflexive, so a test of its identity only saves time. */
  ordered: Value | undefined
  private isLocal = false
  private readonly inspected = new Set<object>()
  private readonly present = new Set<Value>()
  private readonly gone = new Set<Value>()
  /** The variables that the innermost branch has set, each with what it held before. */
  private journal = new Map<Variable, Value>()

  constructor(
    readonly operator: Operator,
    private readonly environment: Environment
  ) {}

  get mayFollowCall(): boolean {
    return this.steps < MOST_STEPS && this.calling.size < DEEPEST_CALL && this.inspected.size < MOST_FUNCTIONS
  }

  /** Reads with no look at anything captured, which takes far longer than the rest. For the making of an error. */
  locally(work: () => Value): Value {
    const before = this.isLocal
    this.isLocal = true
    const value = work()
    this.isLocal = before
    return value
  }

  whole(reason: string): Whole {
    return { reason, operator: this.operator }
  }

  read(value: Value, demand: Demand): void {
    if (value._tag === 'Computed' || (this.present.has(value) && demand === PRESENCE)) return
    this.present.add(value)
    this.reads = both(this.reads, demandThrough(value, demand))
  }

  /** For an operation that looks at all of a value, and converts it. Only plain data runs no code of its own then. */
  use(value: Value, reason: string): void {
    const type = typeOf(value)
    if (!isScalar(type)) this.hazards++
    if (isPlain(type)) this.read(value, this.whole(reason))
    else this.unseen([value], reason)
  }

  /** For a value of which we lose track. */
  escape(value: Value, reason: string): void {
    if (this.gone.has(value)) return
    this.gone.add(value)
    if (value._tag === 'Input') this.read(value, this.whole(reason))
    if (value._tag === 'Record' || value._tag === 'List') value.hasEscaped = true
    if (value._tag === 'Closure') this.escaped.add(value)
    if (value._tag === 'Captured') this.letGo(value.value)
    for (const part of membersOf(value)) this.escape(part, reason)
  }

  /** For a result. Its parts are followed to the next node, but for the functions in it. */
  handOn(result: Value): void {
    const values = new Set([result])
    for (const value of values) {
      if (value._tag === 'Closure') this.escaped.add(value)
      for (const part of membersOf(value)) values.add(part)
    }
  }

  /** For code that we cannot see. It may do anything with these values. */
  unseen(values: ReadonlyArray<Value>, reason: string): Value {
    for (const value of values) this.escape(value, reason)
    this.hasEffects = this.mutates = true
    this.hazards++
    return unknown
  }

  /** Any value of a captured array, record or `Map`. Nothing, if the reading has to know which. */
  lookedUp(table: Value): Value | undefined {
    if (this.environment.seeksOnlyEffects !== true || table._tag !== 'Captured') return undefined
    if (![Array, Object, Map].some((type) => isExactly(table.value, type))) return undefined
    return isPlain(typeOfAll(partsOf(table.value))) ? computed(DATA) : unknown
  }

  assignOutside(name: string, value: Value): void {
    this.environment.changed.add(name)
    this.unseen([value], 'is stored in a variable outside the function')
  }

  /** Whether a captured variable or object will stay as it is now. */
  private isFixed(captured: string | object): boolean {
    this.environment.assumed.add(captured)
    return !this.environment.changing.has(captured)
  }

  /** A variable around a function, as it is when the job starts. */
  captured(owner: object, name: string): Value {
    if (this.isLocal) return this.unseen([], '')
    this.inspected.add(owner)
    const found = this.isFixed(name) ? this.lookUp(owner, name) : UNINITIALISED
    if (typeof found === 'symbol') return this.unseen([], '')
    if (found !== undefined) return this.outside(found)
    // An older V8 shows a variable as undefined before its declaration, where reading it throws.
    this.hazards++
    return computed(UNDEFINED)
  }

  isModule(value: object): boolean {
    return isModule(value, this.environment.introspection)
  }

  /** A value from outside the function. */
  outside(value: unknown): Value {
    const isObject = typeof value === 'object' && value !== null
    const isCode =
      typeof value === 'function' || (isObject && (value === Math || value === JSON || this.isModule(value)))
    // It is still read through, since it can hold the functions that are called.
    if (!isCode && !this.isFixed(ANY_DATA)) this.hasEffects = true
    return isObject && !this.isFixed(value) ? this.unseen([known(value)], '') : known(value)
  }

  set(variable: Variable, value: Value): void {
    if (!this.journal.has(variable)) this.journal.set(variable, variable.value)
    variable.value = value
  }

  /** Takes both ways. Afterwards, a variable holds what either has left in it. */
  branch<A>(test: Value, whenTrue: () => A, whenFalse: () => A): readonly [A, A] {
    this.read(test, PRESENCE)
    const outer = this.journal
    const [first, second] = [whenTrue, whenFalse].map((way) => {
      const journal = (this.journal = new Map<Variable, Value>())
      const result = way()
      const left = new Map([...journal.keys()].map((variable) => [variable, variable.value]))
      for (const [variable, before] of journal) variable.value = before
      return { result, left }
    })
    this.journal = outer
    for (const variable of new Set([...first.left.keys(), ...second.left.keys()]))
      this.set(
        variable,
        either(
          presenceOf(test),
          first.left.get(variable) ?? variable.value,
          second.left.get(variable) ?? variable.value
        )
      )
    return [first.result, second.result]
  }

  /** Whatever can be reached from a captured value may be changed or called. */
  private letGo(root: object): void {
    const { changed, introspection } = this.environment
    const reached = reachableFrom(root, introspection)
    if (reached === undefined) changed.add(ANY_DATA)
    for (const object of reached ?? []) {
      if (typeof object === 'function') this.escaped.add(known(object))
      else changed.add(object)
    }
  }

  private lookUp(owner: object, name: string): unknown {
    try {
      const scope = scopeWith(this.environment.introspection.scopesOf(owner), name)
      if (scope === undefined) return UNINITIALISED
      return scope.description === 'Global' ? (ownValue(scope.object, name) ?? UNINITIALISED) : valueIn(scope, name)
    } catch {
      // This runtime does not show the variables of a function.
      return UNINITIALISED
    }
  }
}
