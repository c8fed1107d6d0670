import { deserialize, serialize } from 'node:v8'
import type { Reference } from './references.js'

/** How a worker makes a value, before it gets its fields and items. */
export type Head =
  | { readonly kind: 'Object' | 'Array' | 'Map' | 'Set' | 'Error' }
  /** A variable that functions share or assign to. Its value is the only item. */
  | { readonly kind: 'Cell' }
  /** What structured cloning copies exactly: a date, a regular expression, a buffer, a long string. */
  | { readonly kind: 'Clone'; readonly value: unknown }
  | { readonly kind: 'Reference'; readonly reference: Reference }
  /** With no id, the symbol is one of `Symbol.for`. */
  | { readonly kind: 'Symbol'; readonly description: string | undefined; readonly id: number | undefined }
  /** `code` is made by `generatorOf`. The first item is what `super` means, the others are the variables. */
  | { readonly kind: 'Function'; readonly code: string; readonly isMethod: boolean; readonly members: number }
  /** The prototype that the constructor in the only part was born with. */
  | { readonly kind: 'Prototype' }
  /** A method that uses private names, and so was compiled inside the class in the only part. */
  | { readonly kind: 'Member'; readonly index: number }
  /** The parts are a function, its `this` and its first arguments. */
  | { readonly kind: 'Bound' }
  /** The parts are a function and its arguments. */
  | { readonly kind: 'Call' | 'Construct' }
  | { readonly kind: 'Recipe'; readonly name: string }
  /** A node of a broadcast, seen from a parcel. */
  | { readonly kind: 'Broadcast'; readonly id: string; readonly index: number }
  /** The prototype or the constructor of a class, seen from a broadcast. */
  | { readonly kind: 'Class'; readonly id: number; readonly isConstructor: boolean }

export const WRITABLE = 1
export const ENUMERABLE = 2
export const CONFIGURABLE = 4
export const ACCESSOR = 8
export const ORDINARY = WRITABLE | ENUMERABLE | CONFIGURABLE

/** Own properties. A `null` key is a symbol, which takes a slot; an accessor takes two, and a value one. */
export interface Fields {
  readonly keys: ReadonlyArray<string | null>
  readonly flags: ReadonlyArray<number>
  readonly extensible: boolean
}

/**
 * What the slots of a node mean. First come `parts`, which the head needs. With `fields` there follow the prototype
 * (`undefined` for the one that the head gives) and the properties. The rest are items.
 */
export interface Form {
  readonly head: Head
  readonly parts: number
  readonly fields?: Fields
  /** A constructor or a prototype with this id is made once in a worker, and filled anew by each parcel. */
  readonly classId?: number
}

/** A value of the driver, taken apart. A slot holds a primitive, or a value that has a node of its own. */
export interface Node {
  readonly form: Form
  readonly slots: ReadonlyArray<unknown>
}

/** From about this many bytes, data is sent once for each worker. */
export const BROADCAST_BYTES = 64 * 1024

export const needsNode = (value: unknown): boolean =>
  typeof value === 'object'
    ? value !== null
    : typeof value === 'string'
      ? value.length >= BROADCAST_BYTES
      : typeof value === 'function' || typeof value === 'symbol'

/** Nodes by number. A link from 0 up is a node, and a negative one is the complement of a place in `primitives`. */
export interface Graph {
  readonly forms: ReadonlyArray<Form>
  /** Where the links of each node start, and where the last ones end. */
  readonly starts: Uint32Array
  readonly links: Int32Array
  readonly primitives: ReadonlyArray<unknown>
}

export const encodeGraph = (nodes: ReadonlyArray<Node>, numberOf: (value: unknown) => number): Uint8Array => {
  const starts = new Uint32Array(nodes.length + 1)
  nodes.forEach((node, at) => (starts[at + 1] = starts[at] + node.slots.length))
  const links = new Int32Array(starts[nodes.length])
  const primitives: Array<unknown> = []
  let at = 0
  for (const { slots } of nodes) {
    for (const slot of slots) links[at++] = needsNode(slot) ? numberOf(slot) : ~(primitives.push(slot) - 1)
  }
  const bytes = serialize([nodes.map((node) => node.form), starts.buffer, links.buffer, primitives])
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)
}

export const decodeGraph = (bytes: Uint8Array): Graph => {
  const [forms, starts, links, primitives] = deserialize(bytes) as [
    Array<Form>,
    ArrayBuffer,
    ArrayBuffer,
    Array<unknown>
  ]
  return { forms, starts: new Uint32Array(starts), links: new Int32Array(links), primitives }
}
