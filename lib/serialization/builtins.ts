/** Types that are stored under their name, as a few plain parts. */
import * as I from 'immutable'
import { keyMap } from '../keys/key-map.js'
import { hasTemporal, temporalFrom, temporalNameOf, temporalOf } from '../support/temporal.js'
import { check } from './malformed.js'
import { type Assembler, type Assembly, asList, asNumber, asText, type Form, Refusal, rowByRow } from './form.js'
import { type Column, Tag } from './layout.js'

export interface Builtin extends Form {
  readonly assembly: Assembly
}

type Entries = Array<[unknown, unknown]>

interface Keyed {
  readonly keys: () => Iterable<unknown>
  readonly values: () => Iterable<unknown>
}

const byName = new Map<unknown, Builtin>()

const builtin = (
  name: string,
  parts: Readonly<Record<string, (value: never) => unknown>>,
  make: (row: Column) => unknown
): Builtin => {
  const getters = Object.values(parts)
  const form: Builtin = {
    tag: Tag.Builtin,
    header: name,
    steps: Object.keys(parts),
    split: (objects) => getters.map((get) => objects.map((object) => get(object as never))),
    assembly: rowByRow(getters.length, make)
  }
  byName.set(name, form)
  return form
}

const entriesOf = ([keys, values]: Column): Entries => {
  check(asList(keys).length === asList(values).length, 'keys and values differ in number')
  return asList(keys).map((key, i) => [key, (values as Column)[i]])
}

const keyed = (name: string, make: (entries: Entries) => unknown): Builtin =>
  builtin(name, { '.keys()': (map: Keyed) => [...map.keys()], '.values()': (map: Keyed) => [...map.values()] }, (row) =>
    make(entriesOf(row))
  )

const listed = (name: string, make: (items: Column) => unknown): Builtin =>
  builtin(name, { '.values()': (items: Keyed) => [...items.values()] }, ([items]) => make(asList(items)))

const dictionary = (name: string, prototype: object | null): Builtin =>
  builtin(name, { '.keys()': Object.keys, '.values()': Object.values }, (row) =>
    Object.setPrototypeOf(Object.fromEntries(entriesOf(row).map(([key, value]) => [asText(key), value])), prototype)
  )

const parseBigint = (hex: string): bigint => (hex.startsWith('-') ? -BigInt(`0x${hex.slice(1)}`) : BigInt(`0x${hex}`))

export const builtins = {
  bigint: builtin('BigInt', { '': (n: bigint) => n.toString(16) }, ([hex]) => parseBigint(asText(hex))),
  object: dictionary('Object', Object.prototype),
  bareObject: dictionary('Object.create(null)', null),
  date: builtin('Date', { '.getTime()': (date: Date) => date.getTime() }, ([time]) => new Date(asNumber(time))),
  regExp: builtin(
    'RegExp',
    { '.source': (r: RegExp) => r.source, '.flags': (r: RegExp) => r.flags, '.lastIndex': (r: RegExp) => r.lastIndex },
    ([source, flags, lastIndex]) => Object.assign(new RegExp(asText(source), asText(flags)), { lastIndex })
  ),
  url: builtin('URL', { '.href': (url: URL) => url.href }, ([href]) => new URL(asText(href))),
  searchParams: builtin('URLSearchParams', { '.toString()': String }, ([query]) => new URLSearchParams(asText(query))),
  temporal: builtin(
    'Temporal',
    { '.constructor.name': temporalNameOf, '.toString()': (value: object) => temporalOf(value)?.text },
    ([name, text]) => {
      check(hasTemporal(asText(name)), 'a Temporal value needs a platform that has Temporal')
      return temporalFrom(asText(name), asText(text))
    }
  ),
  map: keyed('Map', (entries) => new Map(entries)),
  set: listed('Set', (items) => new Set(items)),
  keyMap: keyed('KeyMap', keyMap)
}

const isOrderedKeyed = (value: unknown): boolean => I.isKeyed(value) && I.isOrdered(value)

// An ordered collection also passes the test of its unordered kind, so it comes first.
const collections: ReadonlyArray<readonly [(value: unknown) => boolean, Builtin]> = [
  [I.isList, listed('immutable.List', I.List)],
  [I.isOrderedMap, keyed('immutable.OrderedMap', I.OrderedMap)],
  [I.isMap, keyed('immutable.Map', I.Map)],
  [I.isOrderedSet, listed('immutable.OrderedSet', I.OrderedSet)],
  [I.isSet, listed('immutable.Set', I.Set)],
  [I.isStack, listed('immutable.Stack', I.Stack)],
  [isOrderedKeyed, keyed('immutable.Seq.Ordered', (entries) => I.OrderedMap(entries).toSeq())],
  [I.isKeyed, keyed('immutable.Seq.Keyed', I.Seq.Keyed)],
  [I.isIndexed, listed('immutable.Seq.Indexed', I.Seq.Indexed)]
]

const setSequence = listed('immutable.Seq.Set', I.Seq.Set)

export const collectionForm = (value: object): Form => {
  if ('size' in value && value.size === Infinity) throw new Refusal('is an endless sequence', 'Take a part of it.')
  return collections.find(([is]) => is(value))?.[1] ?? setSequence
}

export const builtinAssembler: Assembler = (name) => {
  const form = byName.get(name)
  check(form !== undefined, 'a value has an unknown type')
  return form.assembly
}
