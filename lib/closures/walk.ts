import { isImmutable } from 'immutable'
import { types } from 'node:util'
import { recipeOf } from '../support/portable.js'
import type { Catalogue } from './catalogue.js'
import { isNamespace, NodeMaker, type Property, prototypeOf, travellingProperty } from './fields.js'
import { type Closure, functionBody, type Home, homesIn, instancePrototypeOf } from './functions.js'
import { needsNode, type Node } from './graph.js'
import { IdentityMap } from './identity-map.js'
import { Obstacle } from './obstacle.js'
import type { Export } from './sharing.js'
import { analyse, isNative } from './source/analyse.js'
import { type Usage, WHOLE } from './source/usage.js'
import { at, isCaptured, type Step, type Trail } from './trail.js'
import { ValueReader } from './values.js'
import { DRIVER_STATE, type Introspection, type Variable } from './variables.js'

/** What has to travel of one value: all of it, or only the members that functions name. */
export interface Need {
  whole: boolean
  node: Node | undefined
  /** Its place in the packed, once it has one. */
  number: number | undefined
  part: { readonly members: Map<string, Property>; readonly usages: Set<Usage> } | undefined
}

interface Demand extends Trail {
  readonly usage: Usage
}

/** The methods of arrays, maps and sets that change them. */
const MUTATORS: ReadonlySet<string> = new Set(
  'add clear copyWithin delete fill pop push reverse set shift sort splice unshift'.split(' ')
)

/** With the flag g or y, a regular expression keeps its place in `lastIndex`. */
const changes = (method: string, value: object): boolean =>
  types.isRegExp(value) ? (value.global || value.sticky) && ['test', 'exec'].includes(method) : MUTATORS.has(method)

const isDataset = ({ form: { fields } }: Node): boolean =>
  fields !== undefined &&
  fields.keys.includes('parents') &&
  fields.keys.includes('operator') &&
  fields.keys.includes('_tag')

/** Finds all that has to travel with some values, nearest first. */
export class Walk {
  readonly nodes = new NodeMaker()
  readonly needs = new IdentityMap<Need>()
  /** The objects of which some members were asked for. */
  readonly parts: Array<object> = []
  readonly closures = new Map<Closure, Trail>()
  readonly variables = new Map<Variable, Trail>()
  readonly exports: Array<Export> = []
  readonly homes = new Map<object, Home>()
  /** The prototypes of the user's classes. */
  readonly prototypes = new Set<object>()
  /** What functions assign to or change. */
  readonly writes: Array<Trail> = []
  private readonly reader: ValueReader
  private queue: Array<Demand> = []

  constructor(
    private readonly catalogue: Catalogue,
    private readonly introspection: Introspection
  ) {
    this.reader = new ValueReader(catalogue, this.nodes, introspection)
  }

  from(start: Trail): void {
    if (needsNode(start.value)) this.queue.push({ ...start, usage: WHOLE })
    while (this.queue.length > 0) {
      const demands = this.queue
      this.queue = []
      for (const demand of demands) at(demand, () => this.meet(demand))
    }
  }

  private demand(value: unknown, usage: Usage, parent: Trail, step: Step): Trail {
    const demand = { value, usage, parent, step }
    if (usage.assigned && typeof value !== 'function') this.writes.push(demand)
    if (needsNode(value)) this.queue.push(demand)
    return demand
  }

  private meet(demand: Demand): void {
    const { value, usage, step } = demand
    const need =
      this.needs.get(value) ??
      this.needs.add(value, { whole: false, node: undefined, number: undefined, part: undefined })
    if (usage === WHOLE || !this.isDivisible(value)) {
      this.takeWhole(need, demand)
      return
    }
    // A function of a module that passes its `this` on, as fp-ts's do, has no use for the module.
    const isFormality = step !== undefined && 'method' in step && this.reader.isModule(value)
    if (usage.whole && !isFormality) this.takeWhole(need, demand)
    if (need.part === undefined) this.parts.push(value)
    need.part ??= { members: new Map(), usages: new Set() }
    if (need.part.usages.has(usage)) return
    need.part.usages.add(usage)
    if (usage.changed) this.writes.push(demand)
    for (const [key, used] of usage.members) this.takeMember(need, demand, key, used)
  }

  private isDivisible(value: unknown): value is object {
    if (value === process || value === process.env) return true
    if (typeof value !== 'object' && typeof value !== 'function') return false
    if (types.isProxy(value)) return this.reader.isModule(value as object)
    return (
      !isImmutable(value) && recipeOf(value as object) === undefined && this.catalogue.referenceTo(value) === undefined
    )
  }

  private takeWhole(need: Need, trail: Trail): void {
    if (need.whole) return
    need.whole = true
    const node = (need.node = this.reader.read(trail.value, this.variables.size > 0))
    if (node === undefined) {
      this.takeClosure(trail)
      return
    }
    if (isDataset(node) && isCaptured(trail)) {
      throw new Obstacle('an RDD', 'As in Spark, a task cannot use an RDD: join the two, or collect this one first.')
    }
    const { head, parts, fields } = node.form
    const prototype = head.kind === 'Prototype' ? trail.value : fields === undefined ? undefined : node.slots[parts]
    if (
      typeof prototype === 'object' &&
      prototype !== null &&
      this.catalogue.referenceToPrototype(prototype) === undefined
    ) {
      this.prototypes.add(prototype)
    }
    if (typeof trail.value === 'function' && head.kind === 'Call')
      this.takePrototype(trail, Reflect.get(trail.value, 'prototype'))
    this.takeSlots(node, trail)
  }

  private takeSlots(node: Node, trail: Trail): void {
    node.slots.forEach((value, slot) => {
      if (needsNode(value) && this.needs.get(value)?.whole !== true) this.demand(value, WHOLE, trail, { node, slot })
    })
  }

  private takePrototype(constructor: Trail, prototype: unknown): void {
    this.demand(prototype, WHOLE, constructor, { property: 'prototype' })
  }

  private takeClosure(trail: Trail): void {
    const f = trail.value as object
    const { kind, privateName } = analyse(f)
    // A method that uses private names travels inside its class, whose variables include its own.
    const variables = privateName === undefined ? this.introspection.variablesOf(trail) : []
    this.closures.set({ f, variables }, trail)
    for (const variable of variables) {
      this.variables.set(variable, this.demand(variable.value, variable.usage, trail, { variable: variable.name }))
    }
    if (kind === 'class') for (const [method, home] of homesIn(f)) this.homes.set(method, home)
    this.takePrototype(trail, instancePrototypeOf(f))
    this.takeSlots(this.nodes.make({ kind: 'Object' }, functionBody(f)), trail)
  }

  /** The property that reading `key` finds. One that a built-in class provides needs the real object. */
  private lookUp(value: object, key: string): Property | 'built in' | undefined {
    if (types.isProxy(value)) return { value: Reflect.get(value, key), enumerable: true }
    for (let holder: object | null = value; holder !== null; holder = prototypeOf(holder)) {
      if (types.isProxy(holder)) return 'built in'
      const property = travellingProperty(holder, key)
      if (property === undefined) continue
      const isBuiltIn =
        holder !== value &&
        (this.catalogue.referenceToPrototype(holder) ?? this.catalogue.referenceTo(holder)) !== undefined
      return isBuiltIn || isImmutable(holder) || (property.get !== undefined && isNative(property.get))
        ? 'built in'
        : property
    }
    return undefined
  }

  private takeMember(need: Need, trail: Trail, key: string, usage: Usage): void {
    const value = trail.value as object
    if (value === process && !DRIVER_STATE.includes(key)) return
    const property = this.lookUp(value, key)
    const isCalled = usage.calls.length > 0
    if (property === 'built in' || (usage.assigned && Array.isArray(value))) {
      if (usage.assigned || (isCalled && changes(key, value))) this.writes.push(trail)
      this.takeWhole(need, trail)
      return
    }
    const member = this.demand(property?.value, usage, trail, { property: key })
    if (property === undefined) return
    need.part?.members.set(key, property)
    if (types.isProxy(value) || isNamespace(value)) this.exports.push({ namespace: value, key, trail: member })
    for (const accessor of [property.get, property.set]) {
      if (accessor !== undefined) this.takeReceiver(need, trail, this.demand(accessor, WHOLE, trail, { property: key }))
    }
    if (isCalled && 'value' in property) this.takeReceiver(need, trail, member)
    else if (isCalled) this.takeWhole(need, trail)
  }

  /** Takes what a method needs of the object that it is called on. */
  private takeReceiver(need: Need, object: Trail, method: Trail): void {
    const f = method.value
    if (typeof f !== 'function' || object.value === process) return
    const analysis = this.isDivisible(f) && !isNative(f) ? at(method, () => analyse(f)) : undefined
    if (analysis === undefined || analysis.usesSuper === true || analysis.privateName !== undefined) {
      if (!this.reader.isModule(object.value as object)) this.takeWhole(need, object)
    } else if (analysis.receiver !== undefined) {
      this.demand(object.value, analysis.receiver, object, { method: f })
    }
  }
}
