/** Arbitraries from io-ts codecs. It reads the codecs' tags, and so needs no import of io-ts. */
import * as fc from 'fast-check'
import * as O from 'fp-ts/lib/Option.js'
import { describe } from '../../lib/support/describe.js'
import { generate, makeRanges, seeded, uniform } from './search/choices.js'

/** Any io-ts codec of `A`. */
export interface Codec<A> {
  readonly name: string
  readonly is: (value: unknown) => value is A
  readonly _A: A
}

/** The fields that the classes of io-ts have. Which of them a codec has depends on its tag. */
interface Described extends Codec<unknown> {
  readonly _tag?: string
  readonly type: Described
  readonly types: ReadonlyArray<Described>
  readonly props: Readonly<Record<string, Described>>
  readonly domain: Described
  readonly codomain: Described
  readonly keys: object
  readonly value: unknown
}

export const isCodec = <A>(value: Codec<A> | object): value is Codec<A> =>
  typeof (value as Partial<Codec<A>> | undefined)?.is === 'function' && 'decode' in value

type Any = fc.Arbitrary<unknown>

/** Integers and amounts with two decimals. JSON and CSV, which codecs describe, seldom hold others. */
const numbers = (): Any =>
  fc.oneof(
    fc.integer({ min: -1e6, max: 1e6 }),
    fc.integer({ min: -1e6, max: 1e6 }).map((cents) => cents / 100)
  )

const dates = (): Any => fc.date({ min: new Date(0), max: new Date('2100-01-01'), noInvalidDate: true })

/** Where the values of a refinement or of a custom codec are looked for. */
const candidates = (): ReadonlyArray<Any> => [
  numbers(),
  fc.integer({ min: -10, max: 150 }),
  fc.double({ min: 0, max: 1, noNaN: true }),
  fc.string(),
  fc.stringMatching(/^[a-z]{1,12}$/),
  fc.stringMatching(/^[A-Z]{1,4}$/),
  fc.stringMatching(/^[0-9]{1,10}$/),
  fc.uuid(),
  fc.emailAddress(),
  fc.boolean(),
  fc.bigInt(),
  dates()
]

const PROBES = 200

const accepts = (codec: Described, value: unknown): boolean => {
  try {
    return codec.is(value)
  } catch {
    return false
  }
}

/** The share of an arbitrary's values that a codec accepts. */
const yieldOf = (codec: Described, arbitrary: Any): number => {
  const [random, ranges] = [seeded(0), makeRanges()]
  const probe = (i: number): unknown =>
    generate({ arbitrary, ranges, biased: i % 4 === 0 }, (range) => uniform(random, range)).value
  return Array.from({ length: PROBES }, (_, i) => probe(i)).filter((value) => accepts(codec, value)).length / PROBES
}

/** A filter that passes fewer would take too long, or for ever. */
const LEAST_YIELD = 0.01

interface Scope {
  /** From the codec that the user gave, such as `.address.zip`. */
  readonly path: string
  /** How often each recursive codec has been entered. */
  readonly entered: ReadonlyArray<Described>
  readonly given: ReadonlyMap<unknown, unknown>
}

const cannot = (codec: Described, { path }: Scope, why: string): TypeError =>
  new TypeError(
    `cannot make values of the codec ${codec.name}${path === '' ? '' : ` at ${path}`}: ${why}. ` +
      'Give it an arbitrary of its own: arbitraryOf(codec, [[thatCodec, arbitrary]]).'
  )

const accepted = (codec: Described, scope: Scope, first: ReadonlyArray<Any>, why: string): Any => {
  const best = first.find((arbitrary) => yieldOf(codec, arbitrary) >= 0.2)
  const sources = best ? [best] : [...first, ...candidates()].filter((one) => yieldOf(codec, one) >= LEAST_YIELD)
  if (sources.length === 0) throw cannot(codec, scope, why)
  return fc.oneof(...sources.map((source) => source.filter((value) => accepts(codec, value))))
}

const DEEPEST_RECURSION = 4

const fields = (codec: Described, scope: Scope, required: boolean): Any | undefined => {
  const all = Object.entries(codec.props).map(
    ([name, field]) => [name, build(field, { ...scope, path: `${scope.path}.${name}` })] as const
  )
  const possible = all.flatMap(([name, field]) => (field === undefined ? [] : [[name, field] as const]))
  if (required && possible.length < all.length) return undefined
  return fc.record(Object.fromEntries(possible), { noNullPrototype: true, ...(required ? {} : { requiredKeys: [] }) })
}

const members = (codec: Described, scope: Scope): fc.Arbitrary<ReadonlyArray<unknown>> | undefined => {
  const all = codec.types.map((member) => build(member, scope))
  return all.every((member) => member !== undefined) ? fc.tuple(...all) : undefined
}

const isFields = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** The names of a record whose domain is finite. io-ts requires all of them. */
const namesOf = (domain: Described): ReadonlyArray<string> | undefined => {
  if (domain._tag === 'KeyofType') return Object.keys(domain.keys)
  if (domain._tag === 'LiteralType') return [String(domain.value)]
  const each = domain._tag === 'UnionType' ? domain.types.map(namesOf) : [undefined]
  return each.every((names) => names !== undefined) ? each.flat() : undefined
}

const dictionary = ({ domain, codomain }: Described, scope: Scope): Any | undefined => {
  const [key, value] = [build(domain, scope), build(codomain, scope)]
  const names = namesOf(domain)
  if (key === undefined || value === undefined) return names === undefined ? fc.constant(0).map(() => ({})) : undefined
  return names === undefined
    ? fc.dictionary(key.map(String), value, { maxKeys: 4, noNullPrototype: true })
    : fc.record(Object.fromEntries(names.map((name) => [name, value])), { noNullPrototype: true })
}

/** Gives nothing where only a deeper recursion would give a value. */
const build = (codec: Described, scope: Scope): Any | undefined => {
  if (scope.given.has(codec)) return scope.given.get(codec) as Any
  switch (codec._tag) {
    case 'StringType':
      return fc.string()
    case 'NumberType':
      return numbers()
    case 'BigIntType':
      return fc.bigInt()
    case 'BooleanType':
      return fc.boolean()
    case 'NullType':
      return fc.constant(null)
    case 'UndefinedType':
    case 'VoidType':
      return fc.constant(undefined)
    case 'UnknownType':
    case 'AnyType':
      return fc.jsonValue({ maxDepth: 2 })
    case 'AnyArrayType':
      return fc.array(fc.jsonValue({ maxDepth: 1 }), { maxLength: 4 })
    case 'AnyDictionaryType':
    case 'ObjectType':
      return fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 1 }), { maxKeys: 4, noNullPrototype: true })
    case 'LiteralType':
      return fc.constant(codec.value)
    case 'KeyofType':
      return fc.constantFrom(...Object.keys(codec.keys))
    case 'InterfaceType':
    case 'StrictType':
    case 'PartialType':
      return fields(codec, scope, codec._tag !== 'PartialType')
    case 'ExactType':
    case 'ReadonlyType':
      return build(codec.type, scope)
    case 'ArrayType':
    case 'ReadonlyArrayType': {
      const item = build(codec.type, { ...scope, path: `${scope.path}[]` })
      const maxLength = scope.entered.length > 0 ? 2 : 6
      return item === undefined ? fc.constant(0).map(() => []) : fc.array(item, { maxLength })
    }
    case 'TupleType':
      return members(codec, scope)
    case 'DictionaryType':
      return dictionary(codec, scope)
    case 'UnionType': {
      const possible = codec.types.flatMap((member) => build(member, scope) ?? [])
      return possible.length === 0 ? undefined : fc.oneof(...possible)
    }
    case 'IntersectionType': {
      const all = members(codec, scope)
      const merged = all?.map((parts): unknown => (parts.every(isFields) ? Object.assign({}, ...parts) : parts[0]))
      return merged && accepted(codec, scope, [merged], 'its members have too few values in common')
    }
    case 'RefinementType': {
      const base = build(codec.type, scope)
      return base && accepted(codec, scope, [base], 'its predicate rejects nearly all that was tried')
    }
    case 'RecursiveType':
      return scope.entered.filter((other) => other === codec).length >= DEEPEST_RECURSION
        ? undefined
        : build(codec.type, { ...scope, entered: [...scope.entered, codec] })
    default:
      // Only its guard is known. That of an Option accepts `None`, which alone would check nothing.
      if (accepts(codec, O.none) && !accepts(codec, {})) throw cannot(codec, scope, 'it does not show what it holds')
      return accepted(codec, scope, [], 'it is not made of the combinators of io-ts')
  }
}

/**
 * The values of an io-ts codec, as a fast-check arbitrary. A refinement, a brand or a custom codec gets those common
 * values that its guard accepts; if there are none, this throws and names it. `given` pairs such codecs with arbitraries.
 */
export const arbitraryOf = <A>(
  codec: Codec<A>,
  given: Iterable<readonly [Codec<unknown>, { readonly generate: unknown }]> = []
): fc.Arbitrary<A> => {
  if (!isCodec(codec)) throw new TypeError(`expected an io-ts codec, such as t.string, but got ${describe(codec)}.`)
  const scope: Scope = { path: '', entered: [], given: new Map(given) }
  const described = codec as unknown as Described
  const arbitrary = build(described, scope)
  if (arbitrary === undefined) throw cannot(described, scope, 'its recursion has no end')
  return arbitrary as fc.Arbitrary<A>
}
