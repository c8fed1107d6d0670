/** What an expression gives, as far as that is known before there is an element. */
import type { Function as FunctionNode } from 'acorn'
import { constant, from, input, member, operation, type Term } from '../term.js'
import { typeKindOf, typeOfAll } from './collections.js'
import { at, both, type Demand, EACH, isWhole, type Path, PRESENCE, within } from './demand.js'
import type { Scope } from './scope.js'
import { isScalar, listOf, memberOf, NEVER, recordOf, type Type, typeOfKinds, union, UNKNOWN } from './type.js'

export type Value =
  /** A part of the element, of which nothing has been read yet. */
  | { readonly _tag: 'Input'; readonly path: Path; readonly type: Type }
  /** All that went into it has been read. It has a term if it can be computed again. */
  | { readonly _tag: 'Computed'; readonly type: Type; readonly term?: Term }
  | {
      readonly _tag: 'Record'
      readonly fields: ReadonlyMap<string, Value>
      readonly isArray: boolean
      hasEscaped?: boolean
    }
  /** A new array of any length. */
  | { readonly _tag: 'List'; readonly item: Value; hasEscaped?: boolean }
  /** With a `test`, it is the first of two options where that holds. */
  | { readonly _tag: 'Choice'; readonly options: ReadonlyArray<Value>; readonly term?: Term; readonly test?: Term }
  /** An object or a function from outside. */
  | { readonly _tag: 'Captured'; readonly value: object }
  /** A function that is written inside the one being read. */
  | { readonly _tag: 'Closure'; readonly node: FunctionNode; readonly scope: Scope }

export const computed = (type: Type, term?: Term): Value => ({ _tag: 'Computed', type, term })

export const unknown = computed(UNKNOWN)

export const known = (value: unknown): Value =>
  Object(value) === value
    ? { _tag: 'Captured', value: value as object }
    : computed(typeOfKinds(typeKindOf(value)), constant(value))

export const nothing = computed(typeOfKinds('undefined'), constant(undefined))

export const tuple = (...items: ReadonlyArray<Value>): Value => ({
  _tag: 'Record',
  fields: new Map(items.map((item, i) => [String(i), item])),
  isArray: true
})

export const record = (fields: Iterable<readonly [string, Value]>): Value => ({
  _tag: 'Record',
  fields: new Map(fields),
  isArray: false
})

export const list = (item: Value): Value => ({ _tag: 'List', item })

export const oneOf = (options: ReadonlyArray<Value>, term?: Term): Value =>
  options.length > 0 && options.every((option) => option === options[0])
    ? options[0]
    : { _tag: 'Choice', options, term }

/** Values are shared, so a walk that did not remember them could take exponential time. */
const memoised = <A>(
  compute: (value: Value, self: (value: Value) => A) => A,
  results: WeakMap<Value, A>
): ((value: Value) => A) => {
  const self = (value: Value): A => {
    if (!results.has(value)) results.set(value, compute(value, self))
    return results.get(value) as A
  }
  return self
}

export const termOf = memoised<Term | undefined>((value, self) => {
  switch (value._tag) {
    case 'Input':
      return value.path.every((name) => name !== EACH) ? input(...value.path) : undefined
    case 'Computed':
    case 'Choice':
      return value.term
    case 'Record': {
      const names = value.isArray ? undefined : [...value.fields.keys()]
      return from([...value.fields.values()].map(self), (operands) => ({ _tag: 'Record', names, operands }))
    }
    case 'Captured':
      return typeKindOf(value.value) === 'date' ? constant(value.value) : undefined
    default:
      return undefined
  }
}, new WeakMap())

/** A term that is truthy, and missing, exactly where the value is. */
export const presenceOf = memoised<Term | undefined>((value, self) => {
  if (value._tag === 'Input' || value._tag === 'Computed') return termOf(value)
  if (value._tag !== 'Choice') return constant(true)
  return value.term ?? from([value.test, ...value.options.map(self)], (terms) => operation('?:', ...terms))
}, new WeakMap())

export const either = (test: Term | undefined, whenTrue: Value, whenFalse: Value): Value => {
  const term = from([test, termOf(whenTrue), termOf(whenFalse)], (terms) => operation('?:', ...terms))
  return whenTrue === whenFalse ? whenTrue : { _tag: 'Choice', options: [whenTrue, whenFalse], term, test }
}

/** The term of a part of a value, which may be known where that of the whole is not. */
export const termAt = (value: Value, [name, ...rest]: ReadonlyArray<string | undefined>): Term | undefined => {
  if (name === undefined) return termOf(value)
  const field = value._tag === 'Record' ? value.fields.get(name) : undefined
  if (field !== undefined) return termAt(field, rest)
  return from([termOf(value)], ([whole]) => ([name, ...rest] as ReadonlyArray<string>).reduce(member, whole))
}

const typing = (element: Type | undefined, isChanged: boolean): ((value: Value) => Type) =>
  memoised<Type>((value, self) => {
    switch (value._tag) {
      case 'Input':
        return element === undefined ? value.type : value.path.reduce(memberOf, element)
      case 'Computed':
        return isChanged && !isScalar(value.type) ? UNKNOWN : value.type
      case 'Record':
        if (isChanged && value.hasEscaped === true) return UNKNOWN
        return recordOf(
          [...value.fields].map(([name, field]) => [name, self(field)]),
          value.isArray ? 'array' : 'record'
        )
      case 'List':
        return isChanged && value.hasEscaped === true ? UNKNOWN : listOf(self(value.item))
      case 'Choice':
        return value.options.map(self).reduce(union, NEVER)
      case 'Captured':
        return isChanged ? UNKNOWN : typeOfAll([value.value])
      case 'Closure':
        return UNKNOWN
    }
  }, new WeakMap())

export const typeOf = typing(undefined, false)

/** Its type for elements of another type. With `isChanged`, code that we cannot see has had what escaped. */
export const typeFor = (value: Value, element: Type, isChanged: boolean): Type => typing(element, isChanged)(value)

/** What is read of the element when this much is read of a value that was made from it. */
export const demandThrough = (root: Value, wanted: Demand): Demand => {
  const seen = new Map<Value, Set<Demand>>()
  const through = (value: Value, demand: Demand | undefined): Demand => {
    if (demand === undefined || seen.get(value)?.has(demand) === true) return PRESENCE
    seen.set(value, (seen.get(value) ?? new Set<Demand>()).add(demand))
    switch (value._tag) {
      case 'Input':
        return at(value.path, demand)
      case 'Record':
        return [...value.fields].map(([name, field]) => through(field, within(demand, name))).reduce(both, PRESENCE)
      case 'List':
        return through(value.item, isWhole(demand) ? demand : within(demand, EACH))
      case 'Choice':
        return value.options.map((option) => through(option, demand)).reduce(both, PRESENCE)
      default:
        return PRESENCE
    }
  }
  return through(root, wanted)
}
