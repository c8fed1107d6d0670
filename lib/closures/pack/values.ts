import { none } from 'fp-ts/lib/Option.js'
import { types } from 'node:util'
import { isImmutable } from '../../support/immutable.js'
import { recipeOf } from '../../support/portable.js'
import { isObject, isPlainObject } from '../../support/realm.js'
import type { Node } from '../graph.js'
import type { Introspection } from '../inspect/introspection.js'
import { namespaceOf, SETTINGS_STAY_BEHIND } from '../references.js'
import { isClosed } from '../source/analyse.js'
import { isNative } from '../../support/source.js'
import { Unserializable } from '../unserializable.js'
import { zodCallOf } from '../schemas.js'
import { CodecReader } from './codecs.js'
import { isRecordFactory, recordFactoryNode } from './constructions.js'
import { bareNode, bodyOf, constructorOwning, type NodeMaker, packedProperty } from './fields.js'
import { functionBody } from './functions.js'
import { exposes, isModule } from './namespaces.js'
import { ObjectReader } from './objects.js'
import type { ReferenceTable } from './reference-table.js'

/** A symbol is the same one in every closure. */
const symbolIds = new Map<symbol, number>()

const symbolNode = (symbol: symbol): Node => {
  if (Symbol.keyFor(symbol) === undefined && !symbolIds.has(symbol)) symbolIds.set(symbol, symbolIds.size)
  return bareNode({ kind: 'Symbol', description: symbol.description, id: symbolIds.get(symbol) })
}

/** What a job with no captures consists of. It is spared the time that making the reference table takes. */
const isSelfContained = (value: unknown): boolean => {
  if (types.isProxy(value) || value === none) return false
  if (typeof value === 'function') return !Object.hasOwn(value, 'prototype') && !isNative(value) && isClosed(value)
  return (
    Array.isArray(value) ||
    (Object.getPrototypeOf(value) === Object.prototype && !(Symbol.toStringTag in Object(value)))
  )
}

/** An ES module that is still loading has none yet. */
const exportedDefault = (value: object): unknown => {
  try {
    return packedProperty(value, 'default')?.value
  } catch {
    return undefined
  }
}

/** Decides how each value travels. */
export class ValueReader {
  private readonly objects: ObjectReader
  private readonly codecs: CodecReader | undefined

  constructor(
    private readonly references: ReferenceTable,
    private readonly nodes: NodeMaker,
    private readonly introspection: Introspection
  ) {
    this.objects = new ObjectReader(references, nodes)
    this.codecs = references.ioTs && new CodecReader(references.ioTs, introspection)
  }

  /** The node of all of a value. There is none yet for a function that travels as source text. */
  read(value: unknown, hasCaptures: boolean): Node | undefined {
    if (typeof value === 'string') return bareNode({ kind: 'Clone', value })
    const recipe = recipeOf(value as object)
    if (recipe !== undefined) return bareNode({ kind: 'Recipe', name: recipe.name }, recipe.args)
    const call = isObject(value) ? this.callOf(value) : undefined
    if (call !== undefined) return bareNode({ kind: 'Call' }, call)
    const reference = !hasCaptures && isSelfContained(value) ? undefined : this.references.referenceTo(value)
    if (reference !== undefined) return bareNode({ kind: 'Reference', reference })
    if (typeof value === 'symbol') return symbolNode(value)
    const object = value as object
    if (types.isProxy(object)) return this.proxy(object)
    if (typeof object === 'function') return this.opaqueFunction(object)
    const singleton = this.references.referenceToSingleton(object)
    if (singleton !== undefined) return bareNode({ kind: 'Reference', reference: singleton })
    const constructor = constructorOwning(object)
    return constructor === undefined ? this.objects.read(object) : this.prototype(object, constructor)
  }

  /** Such a value cannot travel in part. */
  isMadeByCall(value: object): boolean {
    if (this.callOf(value) !== undefined) return true
    return !types.isProxy(value) && (isImmutable(value) || recipeOf(value) !== undefined)
  }

  /** The function and the arguments that make a plain codec, a schema of zod, or the namespace of one of Node's modules. */
  private callOf(value: object): ReadonlyArray<unknown> | undefined {
    if (types.isProxy(value))
      return this.isModule(value) ? this.builtinNamespace(value, Reflect.get(value, 'default')) : undefined
    if (Object.hasOwn(value, '_zod')) return zodCallOf(value)
    if (Object.hasOwn(value, 'default')) return this.builtinNamespace(value, exportedDefault(value))
    return isPlainObject(value) || Array.isArray(value) ? undefined : this.codecs?.callOf(value)
  }

  /** `process` is left out, because some of its members are the driver's. */
  private builtinNamespace(value: object, module: unknown): ReadonlyArray<unknown> | undefined {
    const reference = isObject(module) && module !== process ? this.references.referenceTo(module) : undefined
    const isBuiltin = reference?.[0].startsWith('node:') === true && module !== value
    return isBuiltin && exposes(value, module as object) ? [namespaceOf, module] : undefined
  }

  isModule(value: object): boolean {
    return isModule(value, this.introspection)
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
        'Call it as a method of its object, or use Closure.fromModule, or list its package in the option external. ' +
          SETTINGS_STAY_BEHIND
      )
    }
    return this.nodes.make(
      { kind: 'Bound' },
      { ...functionBody(f), parts: [target, self, ...Array.from(args as ArrayLike<unknown>)] }
    )
  }
}
