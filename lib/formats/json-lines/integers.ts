/** Whole numbers of any length, and Python's `NaN` and `Infinity`, none of which `JSON.parse` keeps. */
import { losesDigits } from '../csv/numbers.js'
import type { Codec, Structure } from '../validation-schema.js'

/** The shortest whole number that a double may not hold has 16 digits. */
const LONG_INTEGER = /(?:^|[:,[\s-])\d{16,}\s*(?:[,\]}]|$)/

const TOKEN = /"|-?(?:\d[\d.eE+-]*|Infinity)|NaN/g

const endOfString = (text: string, opening: number): number => {
  let at = opening + 1
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1
  return at + 1
}

/** Parses twice, with such numbers as 0 and then as their place in a list, and takes them where the two differ. */
const parseWithOddNumbers = (text: string): unknown => {
  const [numbers, pieces]: [Array<number | bigint>, Array<string>] = [[], []]
  const tokens = new RegExp(TOKEN)
  let from = 0
  for (let match = tokens.exec(text); match !== null; match = tokens.exec(text)) {
    const [token] = match
    if (token === '"') tokens.lastIndex = endOfString(text, match.index)
    const isLong = /^-?[1-9]\d+$/.test(token) && !Number.isSafeInteger(Number(token))
    if (!isLong && !/^-?Infinity$|^NaN$/.test(token)) continue
    numbers.push(isLong ? BigInt(token) : Number(token))
    pieces.push(text.slice(from, match.index))
    from = tokens.lastIndex
  }
  const parseWith = (number: (i: number) => number): unknown =>
    JSON.parse(pieces.map((piece, i) => `${piece} ${number(i)} `).join('') + text.slice(from))
  const merge = (zeros: unknown, places: unknown): unknown => {
    if (typeof zeros !== 'object' || zeros === null) return zeros === places ? zeros : numbers[(places as number) - 1]
    const [fields, others] = [zeros, places] as ReadonlyArray<Record<string, unknown>>
    for (const key of Object.keys(fields)) fields[key] = merge(fields[key], others[key])
    return fields
  }
  return merge(
    parseWith(() => 0),
    parseWith((i) => i + 1)
  )
}

/** As `JSON.parse`, whose error it throws. `hasBigInts` is true if the value may hold some. */
export const parseJson = (text: string): { readonly value: unknown; readonly hasBigInts: boolean } => {
  try {
    if (!LONG_INTEGER.test(text)) return { value: JSON.parse(text), hasBigInts: false }
  } catch (error) {
    if (!/NaN|Infinity/.test(text)) throw error
  }
  try {
    return { value: parseWithOddNumbers(text), hasBigInts: true }
  } catch {
    return { value: JSON.parse(text), hasBigInts: false }
  }
}

/** The codecs that a codec's wrappers, unions and intersections are made of. */
const alternativesOf = (codec: Codec, seen = new Set<Codec>()): ReadonlyArray<Structure> => {
  const structure = codec as Structure
  if (seen.has(codec)) return []
  seen.add(codec)
  const { _tag = '' } = structure
  if (/^(?:Readonly|Exact|Refinement|Recursive)Type$/.test(_tag)) return alternativesOf(structure.type, seen)
  return /^(?:Union|Intersection)Type$/.test(_tag)
    ? structure.types.flatMap((member) => alternativesOf(member, seen))
    : [structure]
}

/** The codecs for one member of a value, or with no key for all members. */
const membersOf = (structure: Structure, key?: string): ReadonlyArray<Codec> => {
  const { _tag = '' } = structure
  if (/^(?:Readonly)?ArrayType$/.test(_tag)) return [structure.type]
  if (_tag === 'DictionaryType') return [structure.codomain]
  if (!/^(?:Interface|Partial|Tuple)Type$/.test(_tag)) return []
  const members = (_tag === 'TupleType' ? structure.types : structure.props) as Readonly<Record<string, Codec>>
  return key === undefined ? Object.values(members) : Object.hasOwn(members, key) ? [members[key]] : []
}

/** Bounds the walk over a recursive codec that makes a new codec at every level. */
const MOST_CODECS = 10_000

/** Whether `t.bigint` occurs anywhere in a codec. */
export const wantsBigInts = (codec: Codec, seen = new Set<Codec>()): boolean =>
  seen.size > MOST_CODECS ||
  alternativesOf(codec, seen).some(
    (structure) => structure._tag === 'BigIntType' || membersOf(structure).some((member) => wantsBigInts(member, seen))
  )

/** Replaces each member of an object or an array, in place. */
const withMembers = (
  value: unknown,
  alternatives: ReadonlyArray<Structure>,
  fit: (member: unknown, codecs: ReadonlyArray<Codec>) => unknown
): unknown => {
  if (typeof value !== 'object' || value === null) return value
  const fields = value as Record<string, unknown>
  for (const key of Object.keys(fields))
    fields[key] = fit(
      fields[key],
      alternatives.flatMap((codec) => membersOf(codec, key))
    )
  return fields
}

/**
 * Makes each whole number a bigint where the codec has only that for it, and a number wherever that loses no digit.
 * What stays a bigint is then rejected by `t.number`, and kept exactly by a field that the codec does not name.
 */
export const fitIntegers = (value: unknown, codecs: ReadonlyArray<Codec>): unknown => {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value) && (typeof value !== 'object' || value === null))
    return value
  const alternatives = codecs.flatMap((codec) => alternativesOf(codec))
  const has = (tag: string): boolean => alternatives.some(({ _tag }) => _tag === tag)
  if (typeof value === 'bigint')
    return has('BigIntType') || losesDigits(String(value), Number(value)) ? value : Number(value)
  if (typeof value === 'number') {
    const takesNumber = has('BigIntType') && alternatives.some((codec) => codec.decode(value)._tag === 'Right')
    return has('BigIntType') && !takesNumber ? BigInt(value) : value
  }
  return withMembers(value, alternatives, fitIntegers)
}

const QUOTED = /^(?:NaN|-?Infinity)$/

/** Spark writes `NaN` and `Infinity` in quotes. Makes them numbers where the codec takes a number and not the text. */
export const unquoteNumbers = (value: unknown, codecs: ReadonlyArray<Codec>): unknown => {
  const alternatives = codecs.flatMap((codec) => alternativesOf(codec))
  if (typeof value === 'string' && QUOTED.test(value)) {
    const takes = (one: unknown): boolean => alternatives.some((codec) => codec.decode(one)._tag === 'Right')
    return takes(Number(value)) && !takes(value) ? Number(value) : value
  }
  return withMembers(value, alternatives, unquoteNumbers)
}
