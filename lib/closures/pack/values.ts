import { none } from 'fp-ts/lib/Option.js'
import { types } from 'node:util'
import { recipeOf } from '../../support/portable.js'
import type { ReferenceTable } from './reference-table.js'
import { bareNode, bodyOf, isNamespace, type NodeMaker } from './fields.js'
import { functionBody } from './functions.js'
import type { Node } from '../graph.js'
import { constructorOwning, ObjectReader } from './objects.js'
import { Unserializable } from '../unserializable.js'
import { isRecordFactory, recordFactoryNode } from './constructions.js'
import { isNative, sourceOf } from '../source/analyse.js'
import { isClosedArrow } from '../source/closed.js'
import type { Introspection } from '../inspect/variables.js'

/** A symbol is the same one in every closure. */
const symbolIds = new Map<symbol, number>()

const symbolNode = (symbol: symbol): Node => {
  if (Symbol.keyFor(symbol) === undefined && !symbolIds.has(symbol)) symbolIds.set(symbol, symbolIds.size)
  return bareNode({ kind: 'Symbol', description: symbol.description, id: symbolIds.get(symbol) })
}

/** What a job with no captures consists of. It is spared the time that making the reference table takes. */
const isSelfContained = (value: unknown): boolean => {
  if (types.isProxy(value) || value === none) return false
  if (typeof value === 'function') return isClosedArrow(sourceOf(value))
  return (
    Array.isArray(value) ||
    (Object.getPrototypeOf(value) === Object.prototype && !(Symbol.toStringTag in Object(value)))
  )
}

/** Decides how each value travels. */
export class ValueReader {
  private readonly objects: ObjectReader

  constructor(
    private readonly references: ReferenceTable,
    private readonly nodes: NodeMaker,
    private readonly introspection: Introspection
  ) {
    this.objects = new ObjectReader(references, nodes)
  }

  /** The node of all of a value. There is none yet for a function that travels as source text. */
  read(value: unknown, hasCaptures: boolean): Node | undefined {
    if (typeof value === 'string') return bareNode({ kind: 'Clone', value })
    const recipe = recipeOf(value as object)
    if (recipe !== undefined) return bareNode({ kind: 'Recipe', name: recipe.name }, recipe.args)
    const reference = !hasCaptures && isSelfContained(value) ? undefined : this.references.referenceTo(value)
    if (reference !== undefined) return bareNode({ kind: 'Reference', reference })
    if (typeof value === 'symbol') return symbolNode(value)
    const object = value as object
    if (types.isProxy(object)) return this.proxy(object)
    if (typeof object === 'function') return this.opaqueFunction(object)
    const constructor = constructorOwning(object)
    return constructor === undefined ? this.objects.read(object) : this.prototype(object, constructor)
  }

  /** Whether the value is a module. vitest puts a proxy around some. */
  isModule(value: object): boolean {
    if (!types.isProxy(value)) return isNamespace(value)
    const [target] = this.introspection.inspector.slotsOf(value, '[[Target]]')
    return typeof target === 'object' && target !== null && !types.isProxy(target) && isNamespace(target)
  }

  private proxy(proxy: object): Node {
    if (this.isModule(proxy)) return this.objects.ordinary({ ...proxy })
    const [target, handler] = this.introspection.inspector.slotsOf(proxy, '[[Target]]', '[[Handler]]')
    if (handler === null) throw new Unserializable('a revoked proxy')
    return bareNode({ kind: 'Construct' }, [Proxy, target, handler])
  }

  private prototype(prototype: object, constructor: object): Node {
    const reference = this.references.referenceToPrototype(prototype)
    if (reference !== undefined) return bareNode({ kind: 'Reference', reference })
    if (isRecordFactory(constructor)) return bareNode({ kind: 'Prototype' }, [constructor])
    return this.nodes.make(
      { kind: 'Prototype' },
      { ...bodyOf(prototype, Reflect.ownKeys(prototype)), parts: [constructor] }
    )
  }

  private opaqueFunction(f: object): Node | undefined {
    if (isRecordFactory(f)) return recordFactoryNode(f)
    if (!isNative(f)) return undefined
    const [target, self, args] = this.introspection.inspector.slotsOf(
      f,
      '[[TargetFunction]]',
      '[[BoundThis]]',
      '[[BoundArgs]]'
    )
    if (target === undefined) {
      throw new Unserializable(
        'a native function',
        'Call it as a method of its object, or list its package in the option external, or use Closure.fromModule.'
      )
    }
    return this.nodes.make(
      { kind: 'Bound' },
      { ...functionBody(f), parts: [target, self, ...Array.from(args as ArrayLike<unknown>)] }
    )
  }
}
