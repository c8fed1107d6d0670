/** What each kind of node does with an element. With several parents, the element is a tuple of one from each. */
import { identity } from 'fp-ts/lib/function.js'
import type { AggregatorParts } from '../algebra/aggregator.js'
import type { Description, GroupOrder } from '../algebra/description.js'
import { functionsOf, type Node } from '../algebra/node.js'
import { inside } from '../keys/ordering.js'
import { recipeOf } from '../support/portable.js'
import { carried } from './analysis/arrays.js'
import { invoke, invokeMethod } from './analysis/calls.js'
import { typeOfAll } from './analysis/collections.js'
import { itemIn, memberNamed } from './analysis/members.js'
import type { Reader } from './analysis/reader.js'
import { DATA, isPair, isPlain, memberOf, NUMBER, STRING, typeOfSchema, UNKNOWN } from './analysis/type.js'
import { computed, known, list, oneOf, record, tuple, typeOf, unknown, type Value } from './analysis/value.js'
import { PRESENCE } from './analysis/demand.js'

const sideOf = (reader: Reader, pair: Value, index: '0' | '1'): Value => {
  const type = typeOf(pair)
  if (isPair(type)) return memberNamed(reader, pair, index)
  reader.hazards++
  reader.read(pair, reader.whole('may not be a pair'))
  return computed(memberOf(type, index))
}

const keyOf = (reader: Reader, pair: Value): Value => {
  const key = sideOf(reader, pair, '0')
  reader.read(key, reader.whole('is a key'))
  return key
}

const usersIn = (f: unknown): ReadonlyArray<unknown> =>
  typeof f === 'function' ? (recipeOf(f)?.args.flatMap(usersIn) ?? [f]) : []

/** Its functions are still read, for what they change. */
const opaque = (reader: Reader, node: Node, element: Value): Value => {
  const reason = node.description?._tag === 'Write' ? 'is saved' : 'is handed on in whole partitions'
  return reader.unseen([element, ...functionsOf(node).flatMap(usersIn).map(known)], reason)
}

const state = computed(DATA)

const aggregate = (
  reader: Reader,
  { composition, prepare, monoid, add }: AggregatorParts<never, unknown, unknown>,
  value: Value
): void => {
  switch (composition?._tag) {
    case 'Count':
      return
    case 'Sum':
    case 'Mean':
      return reader.use(value, 'is added up')
    case 'Contramap':
      return aggregate(reader, composition.inner, invoke(reader, known(composition.f), [value]))
    case 'Product':
      return composition.members.forEach((member) => aggregate(reader, member, value))
    case 'Reduce': {
      const both = [carried(reader, value), state]
      const { extreme, concat } = composition
      return void carried(
        reader,
        extreme ? invokeMethod(reader, known(extreme.ord), 'compare', both) : invoke(reader, known(concat), both)
      )
    }
    case undefined:
      if (!isPlain(typeOfAll([monoid.empty]))) reader.unseen([], '')
      carried(
        reader,
        invokeMethod(reader, known(monoid), 'concat', [state, carried(reader, invoke(reader, known(prepare), [value]))])
      )
      if (add !== undefined) carried(reader, invoke(reader, known(add), [state, value]))
  }
}

const accumulated = (
  reader: Reader,
  { zero, step }: { readonly zero: unknown; readonly step: unknown },
  value: Value
): Value => {
  if (!isPlain(typeOfAll([zero]))) reader.unseen([], '')
  return carried(reader, invoke(reader, known(step), [state, value]))
}

/** What a fold, or the combining of one key, makes of its values. */
const summary = (reader: Reader, node: Node, value: Value): Value => {
  const { description } = node
  switch (description?._tag) {
    case 'Count':
      return computed(NUMBER)
    case 'Aggregate':
      return (aggregate(reader, description.aggregator, value), state)
    case 'Reduce':
      return carried(reader, invoke(reader, known(description.f), [carried(reader, value), state]))
    case 'Accumulate':
      return accumulated(reader, description, value)
    case 'Foreach':
      return (reader.handOn(invoke(reader, known(description.f), [value])), reader.unseen([], ''))
    default: {
      if (node._tag !== 'Shuffle' || node.gather._tag !== 'Combine') return opaque(reader, node, value)
      carried(reader, invoke(reader, known(node.gather.create), [value]))
      return carried(reader, invoke(reader, known(node.gather.mergeValue), [state, value]))
    }
  }
}

const shuffled = (reader: Reader, node: Node & { readonly _tag: 'Shuffle' }, pairs: ReadonlyArray<Value>): Value => {
  const key = oneOf(pairs.map((pair) => keyOf(reader, pair)))
  const values = pairs.map((pair) => sideOf(reader, pair, '1'))
  switch (node.gather._tag) {
    case 'Move':
    case 'Sort':
      return tuple(key, values[0])
    case 'Group':
      return tuple(key, list(values[0]))
    case 'CoGroup':
      return tuple(key, tuple(...values.map(list)))
    case 'Combine':
      if (node.description?._tag !== 'Aggregate')
        carried(reader, invoke(reader, known(node.gather.mergeCombiners), [state, state]))
      return tuple(key, summary(reader, node, values[0]))
  }
}

const optionOf = (value: Value): Value =>
  oneOf([
    record([['_tag', known('None')]]),
    record([
      ['_tag', known('Some')],
      ['value', value]
    ])
  ])

/** A value of one side of a cogroup. */
const memberIn = (reader: Reader, groups: Value, side: number): Value =>
  itemIn(reader, memberNamed(reader, sideOf(reader, groups, '1'), String(side)))

const joined = (reader: Reader, groups: Value, optional: ReadonlyArray<boolean>): Value => {
  const sides = optional.map((isOptional, side) => (isOptional ? optionOf : identity)(memberIn(reader, groups, side)))
  return tuple(sideOf(reader, groups, '0'), tuple(...sides))
}

const readOrder = (reader: Reader, { ord, by }: GroupOrder, value: Value): void => {
  const key = (reader.ordered = by === undefined ? value : invoke(reader, known(by), [value]))
  reader.use(invokeMethod(reader, known(inside('NaNGreatest', ord) ?? ord), 'compare', [key, key]), 'is an order')
  reader.ordered = undefined
}

const sortedGroups = (
  reader: Reader,
  groups: Value,
  { orders, use }: Description & { readonly _tag: 'SortedGroups' }
): Value => {
  if (use._tag === 'AsOfJoin') {
    orders.forEach((order, side) => readOrder(reader, order, memberIn(reader, groups, side)))
    return joined(reader, groups, [false, true])
  }
  const [key, value] = [sideOf(reader, groups, '0'), itemIn(reader, sideOf(reader, groups, '1'))]
  readOrder(reader, orders[0], value)
  if (use._tag === 'Scan') return tuple(key, tuple(value, accumulated(reader, use, value)))
  // The values are no array, so nothing is concluded of a result that may hold them.
  reader.escape(itemIn(reader, invoke(reader, known(use.f), [key, list(value)])), 'comes out of a sorted group')
  return unknown
}

const mapped = (
  reader: Reader,
  { description, f, _tag }: Node & { readonly _tag: 'Map' | 'FlatMap' },
  element: Value
): Value => {
  const onValue = (g: unknown): Value => invoke(reader, known(g), [sideOf(reader, element, '1')])
  switch (description?._tag) {
    case 'Keys':
      return sideOf(reader, element, '0')
    case 'Values':
      return sideOf(reader, element, '1')
    case 'KeyBy':
      return tuple(invoke(reader, known(description.f), [element]), element)
    case 'MapValues':
      return tuple(sideOf(reader, element, '0'), onValue(description.f))
    case 'FlatMapValues':
      return tuple(sideOf(reader, element, '0'), itemIn(reader, onValue(description.f)))
    case 'Join':
      return joined(reader, element, description.optional)
    case 'SortedGroups':
      return sortedGroups(reader, element, description)
    default: {
      const result = invoke(reader, known(f), [element])
      return _tag === 'Map' ? result : itemIn(reader, result)
    }
  }
}

const sourced = (reader: Reader, node: Node): Value => {
  const { description } = node
  if (description?._tag === 'Range') return computed(NUMBER)
  if (description?._tag === 'Collection') return computed(typeOfAll(description.elements))
  if (description?._tag !== 'Scan') return opaque(reader, node, unknown)
  const { elements } = description
  return computed(elements === undefined ? UNKNOWN : elements === 'text' ? STRING : typeOfSchema(elements))
}

/** Gives an element of the node. Of a filter, it gives a tuple of that and what the predicate returns. */
export const meaningOf = (reader: Reader, node: Node, element: Value): Value => {
  const { description, parents } = node
  const each = (): ReadonlyArray<Value> =>
    parents.length === 1 ? [element] : parents.map((_, i) => memberNamed(reader, element, String(i)))
  switch (node._tag) {
    case 'Source':
      return sourced(reader, node)
    case 'Map':
    case 'FlatMap':
      return mapped(reader, node, element)
    case 'Filter': {
      const verdict = invoke(reader, known(node.f), [element])
      reader.read(verdict, PRESENCE)
      return tuple(element, verdict)
    }
    case 'Fold':
      return (summary(reader, node, element), unknown)
    case 'Shuffle':
      return shuffled(reader, node, each())
    case 'Union':
    case 'Coalesce':
    case 'Cache':
      return oneOf(each())
    case 'Cartesian':
      return element
    case 'MapPartitions':
      if (description?._tag === 'Select') return element
      if (description?._tag === 'BroadcastJoin')
        return tuple(keyOf(reader, element), tuple(sideOf(reader, element, '1'), unknown))
      if (description?._tag === 'Number')
        return description.at === 0 ? tuple(computed(NUMBER), element) : tuple(element, computed(NUMBER))
      return opaque(reader, node, element)
    case 'Await':
    case 'Zip':
      return opaque(reader, node, element)
  }
}
