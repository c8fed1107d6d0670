import { EventEmitter } from 'node:events'
import { types } from 'node:util'
import { isImmutable } from '../../support/immutable.js'
import { hasStateElsewhere } from '../../serialization/copy.js'
import { prototypeOf } from '../../support/realm.js'
import type { Head, Node } from '../graph.js'
import { IO_TS } from '../references.js'
import { analyse } from '../source/analyse.js'
import { isNative, sourceOf } from '../../support/source.js'
import { Unserializable } from '../unserializable.js'
import { type Construction, immutableConstruction, platformConstruction, viewConstruction } from './constructions.js'
import { bodyOf, constructorOwning, type NodeMaker, ownProperty } from './fields.js'
import type { ReferenceTable } from './reference-table.js'

const OBJECT: Head = { kind: 'Object' }
const ARRAY: Head = { kind: 'Array' }
const MAP: Head = { kind: 'Map' }
const SET: Head = { kind: 'Set' }
const CALLS: Readonly<Record<Construction['kind'], Head>> = { Call: { kind: 'Call' }, Construct: { kind: 'Construct' } }

/** For messages. An anonymous class goes by the name of its parent. */
export const classNameOf = (prototype: object | null): string => {
  if (prototype === null) return 'Object'
  const name =
    ownProperty(constructorOwning(prototype) ?? {}, 'name')?.value ?? ownProperty(prototype, Symbol.toStringTag)?.value
  return typeof name === 'string' && name !== '' ? name : classNameOf(prototypeOf(prototype))
}

const instanceText = (value: object): string => `an instance of ${classNameOf(prototypeOf(value))}`

const cloneOf = (value: object): Head | undefined => {
  if (types.isRegExp(value)) return { kind: 'Clone', value: new RegExp(value) }
  const isBoxed = types.isBoxedPrimitive(value) && !types.isSymbolObject(value)
  return types.isDate(value) || types.isArrayBuffer(value) || isBoxed ? { kind: 'Clone', value } : undefined
}

/** Takes apart the objects that are not functions. */
export class ObjectReader {
  private readonly bases = new Map<object, object | null>()

  constructor(
    private readonly references: ReferenceTable,
    private readonly nodes: NodeMaker
  ) {}

  read(value: object): Node {
    const prototype = prototypeOf(value)
    if (Array.isArray(value)) return this.array(value)
    if (prototype === Object.prototype || prototype === null) return this.ordinary(value)
    if (isImmutable(value)) return this.constructed(value, immutableConstruction(value))
    const base = this.baseOf(prototype, value)
    const builtIn = this.builtIn(value)
    if (builtIn !== undefined) return builtIn
    if (base === null || this.isStateless(base)) {
      // A class that travels takes its `WeakMap` along, and is refused for that. An external one does not.
      const isExternal = this.references.referenceToPrototype(prototype) !== undefined
      if (isExternal && hasStateElsewhere(value))
        throw new Unserializable(`${instanceText(value)}, whose state is private`)
      return this.ordinary(value)
    }
    const construction = platformConstruction(value, base)
    if (construction === undefined) throw new Unserializable(instanceText(value))
    return this.constructed(value, construction)
  }

  ordinary(value: object): Node {
    const keys = Reflect.ownKeys(value)
    const isArguments = keys.includes('callee') && types.isArgumentsObject(value)
    return this.nodes.make(
      OBJECT,
      bodyOf(value, isArguments ? keys.filter((key) => key !== 'callee') : keys, Object.prototype)
    )
  }

  private array(array: ReadonlyArray<unknown>): Node {
    const prototype = prototypeOf(array)
    if (prototype !== Array.prototype && prototype !== null) this.baseOf(prototype, array)
    const keys = Reflect.ownKeys(array)
    // Holes, getters and frozen elements make the elements properties like any other.
    const isDense = keys[array.length] === 'length' && Object.isExtensible(array) && !hasAccessor(array)
    const node = this.nodes.make(ARRAY, bodyOf(array, isDense ? keys.slice(array.length + 1) : keys, Array.prototype))
    if (isDense) for (let i = 0; i < array.length; i++) node.slots.push(array[i])
    return node
  }

  private builtIn(value: object): Node | undefined {
    const withFields = (head: Head, usual?: object): ReturnType<NodeMaker['make']> =>
      this.nodes.make(head, bodyOf(value, Reflect.ownKeys(value), usual))
    if (types.isMap(value)) {
      const node = withFields(MAP, Map.prototype)
      Map.prototype.forEach.call(value, (item, key) => node.slots.push(key, item))
      return node
    }
    if (types.isSet(value)) {
      const node = withFields(SET, Set.prototype)
      Set.prototype.forEach.call(value, (item) => node.slots.push(item))
      return node
    }
    if (types.isNativeError(value)) return withFields({ kind: 'Error' })
    if (ArrayBuffer.isView(value)) return this.constructed(value, viewConstruction(value))
    const clone = cloneOf(value)
    return clone === undefined ? undefined : withFields(clone)
  }

  private constructed(value: object, { kind, parts, keys, ownPrototype }: Construction): Node {
    const body = { ...bodyOf(value, keys), parts }
    return this.nodes.make(CALLS[kind], ownPrototype === true ? { ...body, prototype: undefined } : body)
  }

  /** The instances of these built-in classes are nothing but their properties. */
  private isStateless(base: object): boolean {
    const name = classNameOf(base)
    return (
      base === EventEmitter.prototype || ['Object', 'Iterator', 'Function'].includes(name) || /^\w*Error$/.test(name)
    )
  }

  /** The first built-in prototype in a chain. Refuses a class that hides state on the way there. */
  private baseOf(prototype: object, instance: object): object | null {
    let base = this.bases.get(prototype)
    if (base !== undefined) return base
    for (base = prototype; base !== null; base = prototypeOf(base)) {
      const reference = this.references.referenceToPrototype(base)
      if (reference !== undefined && this.references.isPlatform(reference)) break
      if (reference?.[0] === IO_TS) continue
      const constructor = constructorOwning(base)
      if (constructor === undefined ? isNativeIterator(base) : isNative(constructor))
        throw new Unserializable(instanceText(instance))
      // The analysis also refuses a class that could not travel, and an external one need not.
      const mayHide = constructor !== undefined && sourceOf(constructor).includes('#')
      const hidden = mayHide ? analyse(constructor).instancePrivateName : undefined
      if (hidden !== undefined) {
        throw new Unserializable(
          `${instanceText(instance)} with the private field ${hidden}`,
          'Copy what the function needs to a constant, or make the instance inside mapPartitions.'
        )
      }
    }
    this.bases.set(prototype, base)
    return base
  }
}

const isNativeIterator = (prototype: object): boolean => {
  const next = ownProperty(prototype, 'next')?.value
  return typeof next === 'function' && isNative(next)
}

const hasAccessor = (array: ReadonlyArray<unknown>): boolean => {
  for (let i = 0; i < array.length; i++) if (ownProperty(array, i)?.writable !== true) return true
  return false
}
