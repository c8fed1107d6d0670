/** Reading a property, and iterating. */
import { constant, from, member, operation, type Term } from '../term.js'
import { invoke } from './calls.js'
import { isProxy, typeKindOf, ownValue, typeOfAll } from './collections.js'
import { EACH, PRESENCE } from './demand.js'
import type { Reader } from './reader.js'
import {
  DATA,
  isNullable,
  isOnly,
  isPlain,
  isPrimitive,
  itemOf,
  memberOf,
  NUMBER,
  STRING,
  type Type,
  union,
  UNKNOWN,
  withoutNull
} from './type.js'
import { computed, either, known, nothing, oneOf, termOf, typeOf, type Value } from './value.js'

const LONGEST_UNROLLED = 32

const isIndex = (name: string): boolean => /^(0|[1-9]\d*)$/.test(name)

/** Through a getter too, if that can be read: bundlers make one of each import. */
const capturedMember = (reader: Reader, of: Value & { readonly _tag: 'Captured' }, name: string): Value => {
  if (isProxy(of.value) && reader.isModule(of.value)) return reader.outside(Reflect.get(of.value, name))
  for (let holder: object | null = of.value; holder !== null; holder = Object.getPrototypeOf(holder) as object | null) {
    if (isProxy(holder)) return reader.unseen([], '')
    const descriptor: { readonly value?: unknown; readonly get?: unknown } | undefined =
      Object.getOwnPropertyDescriptor(holder, name)
    if (descriptor?.get !== undefined) return invoke(reader, known(descriptor.get), [], of)
    if (descriptor !== undefined) return reader.outside(descriptor.value)
  }
  return nothing
}

export const memberNamed = (reader: Reader, of: Value, name: string): Value => {
  reader.steps++
  switch (of._tag) {
    case 'Captured':
      return capturedMember(reader, of, name)
    case 'Record':
      if (of.hasEscaped === true) break
      if (of.isArray && name === 'length') return known(of.fields.size)
      return (
        of.fields.get(name) ?? (name in (of.isArray ? [] : {}) ? reader.unseen([of], 'is used as a whole') : nothing)
      )
    case 'List':
      if (of.hasEscaped === true) break
      return name === 'length'
        ? computed(NUMBER)
        : isIndex(name)
          ? anyMember(reader, of, known(Number(name)))
          : reader.unseen([of], 'is used as a whole')
    case 'Choice':
      if (!reader.mayFollowCall) break
      if (of.test !== undefined)
        return either(of.test, memberNamed(reader, of.options[0], name), memberNamed(reader, of.options[1], name))
      return oneOf(
        of.options.map((option) => memberNamed(reader, option, name)),
        from([of.term], ([term]) => member(term, name))
      )
    case 'Input':
    case 'Computed': {
      const { type } = of
      // A getter could read any other field.
      if (type.kinds.has('unknown')) break
      if (isNullable(type)) reader.hazards++
      reader.read(of, PRESENCE)
      if (type.item !== undefined && isIndex(name) && isArray(of)) return anyMember(reader, of, known(Number(name)))
      if (name in Object.prototype) break
      const isOwn =
        of._tag === 'Input' && (type.fields?.has(name) === true || (type.kinds.has('record') && name !== 'length'))
      if (isOwn) return { _tag: 'Input', path: [...of.path, name], type: memberOf(type, name) }
      if (name !== 'length' || type.kinds.has('record')) reader.read(of, reader.whole('is used as a whole'))
      return computed(
        memberOf(type, name),
        from([termOf(of)], ([term]) => member(term, name))
      )
    }
    case 'Closure':
  }
  return reader.unseen([of], 'may have getters, since only its codec or its class knows what it is')
}

/** `of[key]`, for a key that is not known before the run. */
export const anyMember = (reader: Reader, of: Value, key: Value): Value => {
  reader.use(key, 'is used as the name of a field')
  reader.hazards++
  const found = reader.lookedUp(of)
  if (found !== undefined) return found
  const term = from([of, key].map(tableTerm), (terms) => operation('.', ...terms))
  if (isArray(of)) {
    // Any other name gives the length, or a method.
    const isPosition = isOnly(typeOf(key), 'number')
    return oneOf([itemIn(reader, of), isPosition ? nothing : computed(DATA)], term)
  }
  if (of._tag === 'Captured' && tableTerm(of) === undefined) return reader.unseen([of], '')
  reader.use(of, 'is read by a computed name')
  return computed(isPlain(typeOf(of)) ? DATA : UNKNOWN, term)
}

/** Only of primitives: an object from a table could be changed by whoever gets it, with no trace of where it came from. */
const tableTerm = (value: Value): Term | undefined => {
  if (value._tag !== 'Captured') return termOf(value)
  const type = typeOf(value)
  return isOnly(type, 'record', 'array') && isPrimitive(itemOf(type)) ? constant(value.value) : undefined
}

/** Whether it is sure to be an array, or missing. */
export const isArray = (value: Value): boolean => {
  switch (value._tag) {
    case 'Captured':
      return typeKindOf(value.value) === 'array'
    case 'Record':
    case 'List':
      return value.hasEscaped !== true && (value._tag === 'List' || value.isArray)
    case 'Choice':
      return value.options.every(isArray)
    case 'Closure':
      return false
    default:
      return isOnly(withoutNull(value.type), 'array')
  }
}

/** The items of a short array of a known length. */
export const itemsIn = (reader: Reader, of: Value): ReadonlyArray<Value> | undefined => {
  if (!isArray(of)) return undefined
  const length =
    of._tag === 'Captured'
      ? (ownValue(of.value, 'length') as number)
      : of._tag === 'Record'
        ? of.fields.size
        : of._tag === 'Input' && !isNullable(of.type)
          ? of.type.fields?.size
          : undefined
  if (length === undefined || length > LONGEST_UNROLLED) return undefined
  // A method skips the holes of a sparse array.
  if (of._tag === 'Captured' && Object.keys(of.value).length !== length) return undefined
  return Array.from({ length }, (_, i) => memberNamed(reader, of, String(i)))
}

const itemType = (type: Type): Type =>
  isPrimitive(type) ? STRING : type.kinds.has('string') ? union(itemOf(type), STRING) : itemOf(type)

/** Any of the items that iterating over a value gives. */
export const itemIn = (reader: Reader, of: Value): Value => {
  const items = itemsIn(reader, of)
  if (items !== undefined) return oneOf(items)
  if (of._tag === 'List' && of.hasEscaped !== true) return of.item
  if (of._tag === 'Choice' && reader.mayFollowCall)
    return oneOf(of.options.map((option) => (reader.steps++, itemIn(reader, option))))
  if (of._tag === 'Captured' && isArray(of)) {
    const type = typeOfAll(of.value as ReadonlyArray<unknown>)
    if (isPrimitive(type)) return computed(type)
  }
  if ((of._tag !== 'Input' && of._tag !== 'Computed') || of.type.kinds.has('unknown'))
    return reader.unseen([of], 'is iterated over')
  if (!isOnly(of.type, 'array', 'string')) reader.hazards++
  if (of._tag === 'Input' && isArray(of)) {
    reader.read(of, PRESENCE)
    return { _tag: 'Input', path: [...of.path, EACH], type: itemOf(of.type) }
  }
  reader.read(of, reader.whole('is iterated over'))
  return computed(itemType(of.type))
}
