/** `JSON.parse`, with what that does not keep: the digits of long numbers, and Python's `NaN` and `Infinity`. */
import { limitsOf } from '../limits.js'
import { EXACT_DIGITS } from '../rounding.js'
import { limitProblem } from './structure.js'

/** A number as the file spells it. `fit` makes it a value. */
export class Digits {
  constructor(readonly text: string) {}
}

/** Whether a number that is not whole has to be kept as `Digits`. It is asked only of one that a double may round. */
export type KeepsDigits = (token: string) => boolean

/** A value, and the numbers in it that `JSON.parse` would not have given. */
export interface Parsed {
  readonly value: unknown
  readonly odd: ReadonlyArray<number | bigint | Digits>
}

/** A double holds any 15 digits, unless an exponent puts them out of its range. */
const LONG_NUMBER = /(?:^|[:,[\s])(-?\d(?:[\d.]{15}|[\d.]*[eE])[\d.eE+-]*)/g

const TOKEN = /"|-?(?:\d[\d.eE+-]*|Infinity)|NaN/g

/** A number in JSON's grammar. */
export const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/

/** To convert a longer one takes minutes, so it is not taken for a whole number. */
export const LONGEST_INTEGER = 100_000

/** Nothing, where `JSON.parse` will do. */
export const oddNumber = (token: string, keeps: KeepsDigits): Parsed['odd'][number] | undefined => {
  if (/^-?Infinity$|^NaN$/.test(token)) return Number(token)
  if (!NUMBER.test(token)) return undefined
  if (!/[.eE]/.test(token) && token.length <= LONGEST_INTEGER)
    return Number.isSafeInteger(Number(token)) ? undefined : BigInt(token)
  return (token.length > EXACT_DIGITS || /[eE]/.test(token)) && keeps(token) ? new Digits(token) : undefined
}

const mayHaveOddNumbers = (text: string, keeps: KeepsDigits): boolean => {
  LONG_NUMBER.lastIndex = 0
  for (let match = LONG_NUMBER.exec(text); match !== null; match = LONG_NUMBER.exec(text))
    if (oddNumber(match[1], keeps) !== undefined) return true
  return false
}

const endOfString = (text: string, opening: number): number => {
  let at = opening + 1
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1
  return at + 1
}

/** Numbers from here on stand for a place in a list. Doubles of that size are 2 apart. */
const FIRST_MARK = 2 ** 53

/** Parses with a mark in the place of each odd number, and of each that could be taken for a mark. */
const parseWithOddNumbers = (text: string, keeps: KeepsDigits): Parsed => {
  const [odd, pieces]: [Array<Parsed['odd'][number]>, Array<string>] = [[], []]
  const tokens = new RegExp(TOKEN)
  let from = 0
  for (let match = tokens.exec(text); match !== null; match = tokens.exec(text)) {
    const [token] = match
    if (token === '"') tokens.lastIndex = endOfString(text, match.index)
    const isLikeMark = Number(token) >= FIRST_MARK && NUMBER.test(token)
    const number = oddNumber(token, keeps) ?? (isLikeMark ? Number(token) : undefined)
    if (number === undefined) continue
    pieces.push(text.slice(from, match.index), ` ${FIRST_MARK + 2 * odd.length} `)
    odd.push(number)
    from = tokens.lastIndex
  }
  const restored = (value: unknown): unknown => {
    if (typeof value === 'number' && value >= FIRST_MARK) return odd[(value - FIRST_MARK) / 2]
    if (typeof value !== 'object' || value === null) return value
    const fields = value as Record<string, unknown>
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(fields)) fields[key] = restored(fields[key])
    return fields
  }
  return { value: restored(JSON.parse(pieces.splice(0).join('') + text.slice(from))), odd }
}

const NONE: Parsed['odd'] = []

/** Throws the error of `JSON.parse`. The text has to be within the limits. */
export const parseJson = (text: string, keeps: KeepsDigits = () => false): Parsed => {
  try {
    if (!mayHaveOddNumbers(text, keeps)) return { value: JSON.parse(text), odd: NONE }
  } catch (error) {
    if (!/NaN|Infinity/.test(text)) throw error
  }
  try {
    return parseWithOddNumbers(text, keeps)
  } catch (error) {
    // Its error has the positions of the text as it is.
    JSON.parse(text)
    throw error
  }
}

/** The value of a line, or none if it is not JSON or is past a limit. */
export const valueIn = (line: string, limits = limitsOf({})): ReadonlyArray<unknown> => {
  try {
    return limitProblem(line, limits) === undefined ? [parseJson(line.trim()).value] : []
  } catch {
    return []
  }
}
