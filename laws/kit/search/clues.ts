/**
 * The numbers and strings in the code under test. A fault often hides at one of them, such as a sentinel, a threshold
 * or the size of a batch, which no random value would hit.
 */
import type { AnyNode } from 'acorn'
import * as fc from 'fast-check'
import { parentsIn, parse, parseFunction } from '../../../lib/closures/source/syntax.js'
import { sourceOf } from '../../../lib/support/source.js'
import { partsOf } from '../../../lib/support/parts.js'
import { recipeOf } from '../../../lib/support/portable.js'
import { isInstance } from '../../../lib/support/realm.js'
import { capturedBy } from './captured.js'
import { valuesOf } from './choices.js'

export type Literal = number | string

export interface Clues {
  readonly literals: ReadonlyArray<Literal>
  /** Numbers that may be those of elements. `isCounted` if the code around one counts or loops. */
  readonly sizes: ReadonlyArray<{ readonly size: number; readonly isCounted: boolean }>
  /** What may stand between the parts of a text. */
  readonly separators: ReadonlyArray<string>
}

const COUNTS = /\b(for|while|length|size|slice|splice|from|index|count)\b|\+\+|\+=? ?1\b/i

/** The value of a number, or of a constant such as `30 * 60` or `1 << 12`. */
const numberIn = (node: AnyNode): number | undefined => {
  if (node.type === 'Literal') return typeof node.value === 'number' ? node.value : undefined
  if (node.type !== 'BinaryExpression') return undefined
  const [a, b] = [numberIn(node.left), numberIn(node.right)]
  if (a === undefined || b === undefined) return undefined
  return node.operator === '*' ? a * b : node.operator === '**' ? a ** b : node.operator === '<<' ? a << b : undefined
}

/** The shortest of some texts that a pattern matches. */
const examplesOf = (pattern: string): ReadonlyArray<string> => {
  try {
    const whole = new RegExp(`^(?:${pattern.replace(/^\^|(?<!\\)\$$|\\b/g, '')})$`)
    const texts = valuesOf(fc.stringMatching(whole, { size: 'xsmall' }), 30) as ReadonlyArray<string>
    const printable = texts.map((text) => text.replace(/\s/g, ' ').replace(/[^ -~]/g, 'a'))
    return [...new Set(printable)].sort((a, b) => a.length - b.length).slice(0, 2)
  } catch {
    // fast-check does not read every pattern.
    return []
  }
}

const literalsAt = (node: AnyNode): Literal | ReadonlyArray<Literal> => {
  if (node.type === 'TemplateElement') return node.value.cooked ?? []
  if (node.type === 'Literal' && node.regex !== undefined) return examplesOf(node.regex.pattern)
  return node.type === 'Literal' && typeof node.value === 'string' ? node.value : (numberIn(node) ?? [])
}

const literalsIn = (source: string): ReadonlyArray<Literal> => {
  const root = (parseFunction(source) as AnyNode | undefined) ?? parse(`(${source})`)
  return root === undefined ? [] : [...parentsIn(root).keys()].flatMap(literalsAt)
}

/** The search tries small whole numbers anyway, and can spell only short ASCII. */
const isUseful = (literal: Literal): boolean =>
  typeof literal === 'string'
    ? /^[\t\n\r -~]{1,20}$/.test(literal)
    : Number.isFinite(literal) && (literal > 3 || !Number.isInteger(literal))

/** A share such as 0.99 shows from 100 elements on. */
const sizeOf = (n: number): number => (n > 0 && n < 1 ? Math.round(1 / Math.min(n, 1 - n)) : n)

/** A counter of one byte wraps here. */
const BYTE = 256

const MOST = { depth: 6, members: 16, functions: 40 }

/**
 * `code` has functions, and values such as a zero or an aggregator. Of `outer` functions only the text is read, since
 * what they capture is the library.
 */
export const cluesIn = (code: ReadonlyArray<unknown>, outer: ReadonlyArray<object> = []): Clues => {
  const found: Array<readonly [Literal, isCounted: boolean]> = []
  const seen = new Set<unknown>()
  let functions = 0
  const read = (source: string): void => {
    const isCounted = COUNTS.test(source)
    for (const literal of literalsIn(source)) found.push([literal, isCounted])
    if (/int8/i.test(source)) found.push([BYTE, true])
    if (source.includes('.join()')) found.push([',', false])
  }
  const visit = (value: unknown, isCounted: boolean, depth: number): void => {
    if (typeof value === 'number') found.push([Math.abs(value), isCounted])
    if (typeof value === 'string') found.push([value, false])
    if (isInstance(value, Uint8Array)) found.push([BYTE, true])
    if (Object(value) !== value || seen.has(value) || depth > MOST.depth) return
    seen.add(value)
    const object = value as object
    const recipe = recipeOf(object)
    if (isInstance(object, RegExp)) {
      for (const example of examplesOf(object.source)) found.push([example, false])
    } else if (typeof object !== 'function' || recipe !== undefined) {
      for (const part of (recipe?.args ?? partsOf(object)).slice(0, MOST.members))
        visit(part, isCounted && !Array.isArray(object), depth + 1)
    } else if (functions++ < MOST.functions) {
      const source = sourceOf(object)
      read(source)
      for (const used of capturedBy(object)) visit(used, COUNTS.test(source), depth + 1)
    }
  }
  for (const value of code) visit(value, true, 0)
  outer.map(sourceOf).forEach(read)
  const literals = [...new Set(found.map(([literal]) => literal))].filter(isUseful)
  const counted = new Set(found.flatMap(([literal, isCounted]) => (isCounted ? [literal] : [])))
  return {
    literals,
    sizes: literals
      .flatMap((n) => (typeof n === 'number' ? [{ size: sizeOf(n), isCounted: counted.has(n) }] : []))
      .filter(({ size }) => Number.isInteger(size) && size > 4),
    separators: literals.filter((text): text is string => typeof text === 'string' && /^[^a-z\d]{1,3}$/i.test(text))
  }
}
