import { types } from 'node:util'
import { isImmutable } from '../../support/immutable.js'
import { prototypeOf } from '../../support/realm.js'
import { atPath, type CapturePath, type Edge, isCaptured } from '../capture-path.js'
import { needsNode, type Node } from '../graph.js'
import { type Introspection, packageAt } from '../inspect/introspection.js'
import type { Export } from '../inspect/shared-variables.js'
import { DRIVER_STATE, type Variable, VariableReader } from '../inspect/variables.js'
import type { Reference } from '../references.js'
import { fillsParser } from '../schemas.js'
import { analyse } from '../source/analyse.js'
import { isNative, sourceOf } from '../../support/source.js'
import { type Usage, WHOLE } from '../source/usage.js'
import { Unserializable } from '../unserializable.js'
import { bareNode, NodeMaker, packedProperty, type Property } from './fields.js'
import {
  assignedPrototypeOf,
  type Closure,
  functionBody,
  type Home,
  homesIn,
  instancePrototypeOf
} from './functions.js'
import { IdentityMap } from './identity-map.js'
import { changes, searchesByIdentity } from './methods.js'
import { givesVariable, isExportGetter } from './namespaces.js'
import type { ReferenceTable } from './reference-table.js'
import { ValueReader } from './values.js'

/** What has to travel of one value: all of it, or only the members that functions name. */
export interface Entry {
  whole: boolean
  node: Node | undefined
  /** Its place in the closure, once it has one. */
  number: number | undefined
  part: { readonly members: Map<string, Property>; readonly usages: Set<Usage> } | undefined
}

export interface Request extends CapturePath {
  readonly usage: Usage
}

const MANY_FUNCTIONS = 50

const isDataset = ({ form: { fields } }: Node): boolean =>
  fields !== undefined &&
  fields.keys.includes('parents') &&
  fields.keys.includes('operator') &&
  fields.keys.includes('_tag')

/** Finds all that has to travel with some values, nearest first. */
export class Traversal {
  readonly nodes = new NodeMaker()
  readonly entries = new IdentityMap<Entry>()
  /** The objects of which some members were asked for. */
  readonly parts: Array<object> = []
  readonly closures = new Map<Closure, CapturePath>()
  readonly variables = new Map<Variable, CapturePath>()
  readonly exports: Array<Export> = []
  readonly homes = new Map<object, Home>()
  /** The prototypes of the user's classes, and the constructors that their prototypes do not name. */
  readonly classes = new Set<object>()
  /** What the job needs of the values of external modules. */
  readonly expectedMembers = new Map<object, Set<string>>()
  /** What functions assign to or change. */
  readonly writes: Array<CapturePath> = []
  /** The collections of objects that functions search by identity. */
  readonly searched: Array<CapturePath> = []
  private readonly reader: ValueReader
  private readonly variableReader: VariableReader
  private queue: Array<Request> = []

  constructor(
    private readonly references: ReferenceTable,
    private readonly introspection: Introspection,
    /** The node of a value that an earlier closure has put in a broadcast. */
    private readonly broadcastNodeOf: (value: unknown) => Node | undefined
  ) {
    this.variableReader = new VariableReader(introspection)
    this.reader = new ValueReader(references, this.nodes, introspection)
  }

  from(start: CapturePath): void {
    if (needsNode(start.value)) this.queue.push({ ...start, usage: WHOLE })
    while (this.queue.length > 0) {
      // Many functions mean a package. What cannot travel in one lies deep, and depth first reaches it sooner.
      const requests = this.closures.size < MANY_FUNCTIONS ? this.queue.splice(0) : this.queue.splice(-1)
      for (let next = 0; next < requests.length; next++) {
        this.visitAt(requests[next])
        if (this.closures.size >= MANY_FUNCTIONS) for (const rest of requests.splice(next + 1)) this.queue.push(rest)
      }
    }
  }

  /** Adds a class of an external module that records might have, but that nothing so far needs. */
  addOptional(value: object, reference: Reference): void {
    if (this.entries.get(value) !== undefined) return
    const node = bareNode({ kind: 'Reference', reference, optional: true })
    this.entries.add(value, { whole: true, node, number: undefined, part: undefined })
  }

  private request(value: unknown, usage: Usage, parent: CapturePath, edge: Edge): CapturePath {
    const request = { value, usage, parent, edge }
    if (usage.assigned && typeof value !== 'function') this.writes.push(request)
    if (needsNode(value)) this.queue.push(request)
    return request
  }

  protected visitAt(request: Request): void {
    atPath(request, () => this.visit(request))
  }

  private visit(request: Request): void {
    const { value, usage, edge } = request
    const entry =
      this.entries.get(value) ??
      this.entries.add(value, { whole: false, node: undefined, number: undefined, part: undefined })
    if (usage === WHOLE || !this.isDivisible(value)) {
      this.takeWhole(entry, request)
      if (usage.members.size > 0) this.expect(value as object, [...usage.members.keys()])
      return
    }
    // A function of a module that passes its `this` on, as fp-ts's do, has no use for the module.
    const isUnusedReceiver = edge !== undefined && 'method' in edge && this.reader.isModule(value)
    if (usage.whole && !isUnusedReceiver) this.takeWhole(entry, request)
    if (entry.part === undefined) this.parts.push(value)
    entry.part ??= { members: new Map(), usages: new Set() }
    if (entry.part.usages.has(usage)) return
    entry.part.usages.add(usage)
    if (usage.changed) this.writes.push(request)
    for (const [key, used] of usage.members) this.takeMember(entry, request, key, used)
  }

  private isDivisible(value: unknown): value is object {
    if (value === process || value === process.env) return true
    if (typeof value !== 'object' && typeof value !== 'function') return false
    if (this.reader.isMadeByCall(value as object)) return false
    if (types.isProxy(value)) return this.reader.isModule(value as object)
    return this.references.referenceTo(value) === undefined
  }

  private isExternal(value: unknown): boolean {
    const reference = this.references.externals.modules.size === 0 ? undefined : this.references.referenceTo(value)
    return reference !== undefined && this.references.isExternal(reference)
  }

  /** A worker's copy of a module can lack what a plugin, or the first use of a class, has added on the driver. */
  private expect(value: object, keys: ReadonlyArray<string>): void {
    if (!this.isExternal(value)) return
    const members = this.expectedMembers.get(value) ?? new Set()
    this.expectedMembers.set(value, members)
    for (const key of keys) if (key in Object(value)) members.add(key)
  }

  private noteClass(prototype: object): void {
    if (this.references.referenceToPrototype(prototype) === undefined) this.classes.add(prototype)
    else if (this.isExternal(prototype)) this.expect(prototype, Object.getOwnPropertyNames(prototype))
  }

  private takeWhole(entry: Entry, path: CapturePath): void {
    if (entry.whole) return
    entry.whole = true
    const node = (entry.node =
      this.broadcastNodeOf(path.value) ?? this.reader.read(path.value, this.variables.size > 0))
    if (node === undefined) {
      this.takeClosure(path)
      return
    }
    if (isDataset(node) && isCaptured(path)) {
      throw new Unserializable(
        'an RDD',
        'As in Spark, a task cannot use an RDD: join the two, or collect this one first.'
      )
    }
    const { head, parts, fields } = node.form
    const prototype = head.kind === 'Prototype' ? path.value : fields === undefined ? undefined : node.slots[parts]
    if (typeof prototype === 'object' && prototype !== null) this.noteClass(prototype)
    if (typeof path.value === 'function' && head.kind === 'Call')
      this.takePrototype(path, Reflect.get(path.value, 'prototype'))
    this.takeSlots(node, path)
  }

  private takeSlots(node: Node, path: CapturePath): void {
    node.slots.forEach((value, slot) => {
      if (needsNode(value) && this.entries.get(value)?.whole !== true) this.request(value, WHOLE, path, { node, slot })
    })
  }

  private takePrototype(constructor: CapturePath, prototype: unknown): void {
    this.request(prototype, WHOLE, constructor, { property: 'prototype' })
  }

  private takeClosure(path: CapturePath): void {
    const f = path.value as object
    const { kind, privateName } = analyse(f)
    // A method that uses private names travels inside its class, whose variables include its own.
    const captured = privateName === undefined ? this.variableReader.variablesOf(path) : []
    const isOfEffect = fillsParser(sourceOf(f)) && packageAt(this.introspection.urlOf(f)) === 'effect'
    const variables = captured.map((one) => (isOfEffect && one.name === 'parser' ? { ...one, value: undefined } : one))
    this.closures.set({ f, variables }, path)
    for (const variable of variables) {
      this.variables.set(variable, this.request(variable.value, variable.usage, path, { variable: variable.name }))
    }
    if (kind === 'class') for (const [method, home] of homesIn(f)) this.homes.set(method, home)
    this.takePrototype(path, instancePrototypeOf(f))
    const assigned = assignedPrototypeOf(f)
    if (assigned !== undefined) {
      this.classes.add(f)
      this.noteClass(assigned)
    }
    this.takeSlots(this.nodes.make({ kind: 'Object' }, functionBody(f)), path)
  }

  /** The property that reading `key` finds. One that a built-in class provides needs the real object. */
  private lookUp(value: object, key: string): Property | 'built in' | undefined {
    if (types.isProxy(value)) return { value: Reflect.get(value, key), enumerable: true }
    for (let holder: object | null = value; holder !== null; holder = prototypeOf(holder)) {
      if (types.isProxy(holder)) return 'built in'
      const property = packedProperty(holder, key)
      if (property === undefined) continue
      const isBuiltIn =
        holder !== value &&
        (this.references.referenceToPrototype(holder) ?? this.references.referenceTo(holder)) !== undefined
      return isBuiltIn || isImmutable(holder) || (property.get !== undefined && isNative(property.get))
        ? 'built in'
        : property
    }
    return undefined
  }

  private takeMember(entry: Entry, path: CapturePath, key: string, usage: Usage): void {
    const value = path.value as object
    if (value === process && !DRIVER_STATE.includes(key)) return
    const property = this.lookUp(value, key)
    const isCalled = usage.calls.length > 0
    if (property === 'built in' || (usage.assigned && Array.isArray(value))) {
      if (usage.assigned || (isCalled && changes(key, value))) this.writes.push(path)
      if (isCalled && searchesByIdentity(key, usage, value)) this.searched.push(path)
      this.takeWhole(entry, path)
      return
    }
    const member = this.request(property?.value, usage, path, { property: key })
    if (property === undefined) return
    entry.part?.members.set(key, property)
    const isLive = types.isProxy(value) || types.isModuleNamespaceObject(value) || isExportGetter(value, key)
    if (isLive) this.exports.push({ namespace: value, key, path: member })
    for (const accessor of [property.get, property.set]) {
      if (accessor !== undefined) this.takeReceiver(entry, path, this.request(accessor, WHOLE, path, { property: key }))
    }
    if (!isCalled) return
    if ('value' in property) this.takeReceiver(entry, path, member)
    else if (!givesVariable(property.get)) this.takeWhole(entry, path)
    else this.takeReceiver(entry, path, this.request(Reflect.get(value, key), usage, path, { property: key }))
  }

  /** Takes what a method needs of the object that it is called on. */
  private takeReceiver(entry: Entry, object: CapturePath, method: CapturePath): void {
    const f = method.value
    if (typeof f !== 'function' || object.value === process) return
    const analysis = this.isDivisible(f) && !isNative(f) ? atPath(method, () => analyse(f)) : undefined
    if (analysis === undefined || analysis.usesSuper === true || analysis.privateName !== undefined) {
      if (!this.reader.isModule(object.value as object)) this.takeWhole(entry, object)
    } else if (analysis.receiver !== undefined) {
      this.request(object.value, analysis.receiver, object, { method: f })
    }
  }
}
