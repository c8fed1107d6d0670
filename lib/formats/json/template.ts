/** What some lines show about the others: the keys of each object, their order, and which occur together. */
import { valueIn } from './parse.js'

/** The objects and arrays that were seen in one place. Strings, numbers and the like need no template. */
export interface Template {
  object?: ObjectTemplate
  items?: Template
  /** For whole lines: one had a space between two tokens. */
  isSpaced?: boolean
}

/** The objects that were seen in one place. */
export interface ObjectTemplate {
  /** In an order that most objects agree with. */
  readonly keys: Array<string>
  readonly values: Map<string, Template>
  /** Which keys objects had, each list as JSON. */
  readonly variants: Set<string>
}

/** An object with more keys is most likely a dictionary. */
export const MOST_KEYS = 60

/** Objects with these sets of keys are made by a literal, in one allocation. */
const MOST_VARIANTS = 8

/** Generated code goes no further down. */
export const DEEPEST = 8

const addObject = ({ keys, values, variants }: ObjectTemplate, value: object, depth: number): void => {
  let next = 0
  for (const [key, field] of Object.entries(value)) {
    if (keys.length > MOST_KEYS) return
    const known = values.get(key)
    const template = known ?? {}
    if (known === undefined) keys.splice(next, 0, key)
    values.set(key, template)
    next = Math.max(next, keys.indexOf(key) + 1)
    add(template, field, depth + 1)
  }
  if (variants.size < MOST_VARIANTS) variants.add(JSON.stringify(Object.keys(value)))
}

const add = (template: Template, value: unknown, depth: number): void => {
  if (typeof value !== 'object' || value === null || depth === DEEPEST) return
  if (!Array.isArray(value))
    addObject((template.object ??= { keys: [], values: new Map(), variants: new Set() }), value, depth)
  else {
    template.items ??= {}
    for (const item of value.slice(0, 20)) add(template.items, item, depth + 1)
  }
}

/** Adds what the lines show. Those that are not JSON show nothing. */
export const learn = (template: Template, lines: ReadonlyArray<string>): void => {
  template.isSpaced ||= lines.some((line) => /[ \t]/.test(line.replace(/\\./g, '').replace(/"[^"]*"/g, '')))
  for (const value of lines.flatMap((line) => valueIn(line))) add(template, value, 0)
}
