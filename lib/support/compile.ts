/** Code generation. The text is ours alone: users' functions and data go in as arguments, and names as literals. */
import { outOfLine } from './out-of-line.js'
import { recipeOf } from './portable.js'
import { sourceOf } from './source.js'

let allowed: boolean | undefined
let compiled = 0

// The one place where the library turns text into code.
// eslint-disable-next-line @typescript-eslint/no-implied-eval
const evaluate = (body: string): unknown => (new Function(`'use strict'; ${body}`) as () => unknown)()

/** False under `--disallow-code-generation-from-strings` or a content security policy. */
export const canCompile = (): boolean => {
  try {
    return (allowed ??= evaluate('return true') === true)
  } catch {
    return (allowed = false)
  }
}

/** A copy of its own: the serial number keeps V8 from sharing what it learns between equal texts. */
const compile = (source: string): unknown => evaluate(`/* ${compiled++} */ return (${source})`)

/** A text, such as the name of a field, as a literal for generated code. */
export const literal = (text: string): string => JSON.stringify(text)

const MOST_REMEMBERED = 4096

/** Keeps a cache from growing with a program that makes functions without end. */
const remember = <A>(cache: Map<string, A>, key: string, make: () => A): A => {
  if (cache.size === MOST_REMEMBERED && !cache.has(key)) cache.clear()
  if (!cache.has(key)) cache.set(key, make())
  return cache.get(key) as A
}

const numbersByText = new Map<string, number>()
const numbersByFunction = new WeakMap<object, number>()
let texts = 0

/** Closures of one piece of source get one number. For a wrapper of ours, that includes what it wraps. */
const codeNumber = (f: unknown): number => {
  if (typeof f !== 'function') return -1
  const known = numbersByFunction.get(f)
  if (known !== undefined) return known
  const text = `${recipeOf(f)?.args.map(codeNumber).join() ?? f.name} ${sourceOf(f)}`
  const number = remember(numbersByText, text, () => texts++)
  numbersByFunction.set(f, number)
  return number
}

const copies = new Map<string, unknown>()

/**
 * One compiled function for each shape and each list of callees, by their source. V8 inlines a call only where it has
 * seen one piece of code, so other callees get a copy of their own. New closures of the same code, as in the next round
 * of a loop, find their copy already optimised.
 */
export const specialised = outOfLine((callees: ReadonlyArray<unknown>, shape: string, source: () => string): unknown =>
  remember(copies, `${shape} ${callees.map(codeNumber).join()}`, () => compile(source()))
)
