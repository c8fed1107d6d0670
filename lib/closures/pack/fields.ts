import { types } from 'node:util'
import { prototypeOf } from '../../support/realm.js'
import { ACCESSOR, CONFIGURABLE, ENUMERABLE, type Fields, type Form, type Head, type Node, WRITABLE } from '../graph.js'
import { isExportGetter } from './namespaces.js'

/** A property descriptor without `any`. */
export type Property = Omit<PropertyDescriptor, 'value' | 'get' | 'set'> & {
  readonly value?: unknown
  readonly get?: object
  readonly set?: object
}

/** Reads a property without calling its getter. */
export const ownProperty = (holder: object, key: PropertyKey): Property | undefined =>
  Object.getOwnPropertyDescriptor(holder, key)

/** The function that has this object as its `prototype`, and that the object names as its `constructor`. */
export const constructorOwning = (prototype: object): object | undefined => {
  const constructor = ownProperty(prototype, 'constructor')?.value
  if (typeof constructor !== 'function' || types.isProxy(constructor)) return undefined
  return ownProperty(constructor, 'prototype')?.value === prototype ? constructor : undefined
}

/** An own property as it travels. Only the getters of exports and of an error's stack are called. */
export const packedProperty = (holder: object, key: PropertyKey): Property | undefined => {
  const property = ownProperty(holder, key)
  if (property?.get === undefined) return property
  const isStack = key === 'stack' && types.isNativeError(holder)
  if (!isStack && !isExportGetter(holder, key)) return property
  return { enumerable: property.enumerable, configurable: true, writable: isStack, value: Reflect.get(holder, key) }
}

const flagsOf = (property: Property): number =>
  (property.writable === true ? WRITABLE : 0) |
  (property.enumerable === true ? ENUMERABLE : 0) |
  (property.configurable === true ? CONFIGURABLE : 0) |
  ('value' in property ? 0 : ACCESSOR)

/** All of an object that `NodeMaker` needs besides its head. */
export interface Body {
  readonly parts?: ReadonlyArray<unknown>
  /** `undefined` keeps the one that the head gives. */
  readonly prototype: object | null | undefined
  readonly keys: ReadonlyArray<string | symbol>
  readonly property: (key: string | symbol) => Property
  readonly extensible: boolean
}

const sameItems = (a: ReadonlyArray<unknown>, b: ReadonlyArray<unknown>): boolean =>
  a.length === b.length && a.every((item, i) => item === b[i])

const sameFields = (a: Fields, b: Fields): boolean =>
  a.extensible === b.extensible && sameItems(a.keys, b.keys) && sameItems(a.flags, b.flags)

const RECENT_FORMS = 16

/** Makes nodes with fields. Records of one shape share their form, which is then encoded once. */
export class NodeMaker {
  private readonly recent: Array<Form & { readonly fields: Fields }> = []

  make(
    head: Head,
    { parts = [], prototype, keys, property, extensible }: Body
  ): Node & { readonly slots: Array<unknown> } {
    const slots = [...parts, prototype]
    const flags = keys.map((key) => {
      const found = property(key)
      if (typeof key === 'symbol') slots.push(key)
      if ('value' in found) slots.push(found.value)
      else slots.push(found.get, found.set)
      return flagsOf(found)
    })
    const fields = { keys: keys.map((key) => (typeof key === 'symbol' ? null : key)), flags, extensible }
    let form = this.recent.find(
      (known) => known.head === head && known.parts === parts.length && sameFields(known.fields, fields)
    )
    if (form === undefined) {
      form = { head, parts: parts.length, fields }
      if (this.recent.unshift(form) > RECENT_FORMS) this.recent.pop()
    }
    return { form, slots }
  }
}

/** The body of an object as it stands, with `keys` for its own. */
export const bodyOf = (value: object, keys: ReadonlyArray<string | symbol>, usual?: object): Body => ({
  prototype: prototypeOf(value) === usual ? undefined : prototypeOf(value),
  keys,
  property: (key) => packedProperty(value, key) as Property,
  extensible: Object.isExtensible(value)
})

/** A node with no properties of its own. */
export const bareNode = (head: Head, parts: ReadonlyArray<unknown> = []): Node => ({
  form: { head, parts: parts.length },
  slots: parts
})
