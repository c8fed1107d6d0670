import * as Immutable from 'immutable'
import { isDeepStrictEqual, types } from 'node:util'
import { isObject, prototypeOf } from '../../support/realm.js'
import { temporalFrom, temporalOf } from '../../support/temporal.js'
import type { Node } from '../graph.js'
import { Unserializable } from '../unserializable.js'
import { bareNode, ownProperty } from './fields.js'

/** A call that gives an equal value in a worker, for values whose state is out of sight. */
export interface Construction {
  readonly kind: 'Call' | 'Construct'
  readonly parts: ReadonlyArray<unknown>
  /** Whether the value's own properties belong to the user, and travel too. */
  readonly keys: ReadonlyArray<string | symbol>
  /** Whether the value keeps the prototype that the call gives it. */
  readonly ownPrototype?: boolean
}

const construct = (...parts: ReadonlyArray<unknown>): Construction => ({ kind: 'Construct', parts, keys: [] })

const call = (...parts: ReadonlyArray<unknown>): Construction => ({ kind: 'Call', parts, keys: [], ownPrototype: true })

const RECORD_MARK = '@@__IMMUTABLE_RECORD__@@'

/** A function that `Immutable.Record` returned. The application's copy of the package need not be ours. */
export const isRecordFactory = (f: object): f is Immutable.Record.Factory<object> => {
  const prototype = ownProperty(f, 'prototype')?.value
  const parent = isObject(prototype) ? prototypeOf(prototype) : null
  return parent !== null && Object.hasOwn(parent, RECORD_MARK) && prototypeOf(f) === Function.prototype
}

/** The call of `Immutable.Record` that makes the type again. */
export const recordFactoryNode = (factory: Immutable.Record.Factory<object>): Node => {
  const defaults = factory().toObject()
  const added = Object.keys(factory.prototype as object).find((key) => !(key in defaults) && !key.startsWith('_'))
  if (added !== undefined) {
    throw new Unserializable(
      `a Record type with the added member ${added}`,
      'Declare it in a class that extends the type.'
    )
  }
  return bareNode({ kind: 'Call' }, [Immutable.Record, defaults, factory.displayName])
}

const recordFactoryOf = (record: object): unknown => {
  const constructor = ownProperty(record, 'constructor')?.value
  return typeof constructor === 'function' && isRecordFactory(constructor)
    ? constructor
    : recordFactoryOf(prototypeOf(record) as object)
}

const sequence = (seq: Immutable.Seq<unknown, unknown>): Construction => {
  if (seq.size === undefined || seq.size === Infinity) {
    throw new Unserializable(
      'a lazy Seq of unknown length',
      'If it ends, call toList() on it. Or make it inside the function.'
    )
  }
  const { Keyed, Indexed, Set } = Immutable.Seq
  return call(Immutable.isKeyed(seq) ? Keyed : Immutable.isIndexed(seq) ? Indexed : Set, [...seq])
}

/** For any collection or record of `immutable`. */
export const immutableConstruction = (value: object): Construction => {
  if (Immutable.isRecord(value)) {
    const keys = Object.keys(value).filter((key) => !key.startsWith('_'))
    return { kind: 'Call', parts: [recordFactoryOf(value), value.toObject()], keys }
  }
  if (Immutable.isSeq(value)) return sequence(value)
  const items = [...(value as Iterable<unknown>)]
  if (Immutable.isList(value)) return call(Immutable.List, items)
  if (Immutable.isStack(value)) return call(Immutable.Stack, items)
  if (Immutable.isMap(value)) return call(Immutable.isOrdered(value) ? Immutable.OrderedMap : Immutable.Map, items)
  return call(Immutable.isOrdered(value) ? Immutable.OrderedSet : Immutable.Set, items)
}

const LONGEST_VIEW_WITH_FIELDS = 1024

/** Small Buffers are cut from a pool, which also holds unrelated bytes. Node marks its pools, and shows that from 21 on. */
const isPooled = (view: ArrayBufferView): boolean => {
  const isMarked: unknown = Reflect.get(process.getBuiltinModule('node:worker_threads'), 'isMarkedAsUntransferable')
  if (typeof isMarked === 'function' && Reflect.apply(isMarked, undefined, [view.buffer]) === true) return true
  return (
    view.buffer === Buffer.allocUnsafe(1).buffer ||
    (Buffer.isBuffer(view) && view.buffer.byteLength === Buffer.poolSize)
  )
}

/** For a typed array or a `DataView`. Views of one buffer still share it, unless it is a pool. */
export const viewConstruction = (view: ArrayBufferView): Construction => {
  const { buffer, byteOffset, byteLength } = view
  const place = isPooled(view) ? [buffer.slice(byteOffset, byteOffset + byteLength), 0] : [buffer, byteOffset]
  if (types.isDataView(view)) return { ...construct(DataView, ...place, byteLength), keys: Reflect.ownKeys(view) }
  const { length, [Symbol.toStringTag]: name } = view as Uint8Array
  const keys = length > LONGEST_VIEW_WITH_FIELDS ? [] : Reflect.ownKeys(view).slice(length)
  return { ...construct(Reflect.get(globalThis, name), ...place, length), keys }
}

interface Formatter {
  readonly resolvedOptions: () => { readonly locale: string }
  readonly format?: (value: number) => string
}

/** A date in which every field has one digit, so that padding shows. */
const SAMPLE_TIME = Date.UTC(2001, 1, 3, 4, 5, 6)

const formatterConstruction = (name: string, formatter: Formatter): Construction | undefined => {
  const type = Reflect.get(Intl, name) as new (locale: string, options: object) => Formatter
  const options = formatter.resolvedOptions()
  const copy = new type(options.locale, options)
  const isFaithful =
    isDeepStrictEqual(copy.resolvedOptions(), options) &&
    (name !== 'DateTimeFormat' || copy.format?.(SAMPLE_TIME) === formatter.format?.(SAMPLE_TIME))
  return isFaithful ? construct(type, options.locale, options) : undefined
}

/** For an instance of one of the platform's classes that is known by its settings. `base` is that class's prototype. */
export const platformConstruction = (value: object, base: object): Construction | undefined => {
  const tag = String(ownProperty(base, Symbol.toStringTag)?.value)
  if (prototypeOf(value) !== base) return undefined
  const temporal = temporalOf(value)
  if (temporal !== undefined) return call(temporalFrom, temporal.name, temporal.text)
  if (tag.startsWith('Intl.') && 'resolvedOptions' in value)
    return formatterConstruction(tag.slice(5), value as Formatter)
  if (tag === 'Intl.Locale') return construct(Intl.Locale, (value as Intl.Locale).toString())
  if (value instanceof URL) return construct(URL, value.href)
  if (value instanceof URLSearchParams) return construct(URLSearchParams, value.toString())
  if (value instanceof TextEncoder) return construct(TextEncoder)
  if (!(value instanceof TextDecoder)) return undefined
  return construct(TextDecoder, value.encoding, { fatal: value.fatal, ignoreBOM: value.ignoreBOM })
}
