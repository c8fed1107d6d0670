import { deserialize, serialize } from 'node:v8'
import type { Reference } from './references.js'

/** How a worker makes a value, before it gets its fields and items. */
export type Head =
  | { readonly kind: 'Object' | 'Array' | 'Map' | 'Set' | 'Error' }
  /** A variable that functions share or assign to. Its value is the only item. */
  | { readonly kind: 'Cell' }
  /** What structured cloning copies exactly: a date, a regular expression, a buffer, a long string. */
  | { readonly kind: 'Clone'; readonly value: unknown }
  /** The worker checks that its own value has the `members` too. It need not have an `optional` value at all. */
  | {
      readonly kind: 'Reference'
      readonly reference: Reference
      readonly members?: ReadonlyArray<string>
      readonly optional?: true
    }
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
  /** The files of external modules, which a worker loads before all else. Some only add to others, as a locale does. */
  | { readonly kind: 'Modules'; readonly files: ReadonlyArray<string> }
  /** A node of a broadcast, seen from a closure. */
  | { readonly kind: 'Broadcast'; readonly id: string; readonly index: number }
  /** The prototype or the constructor of a class, seen from a broadcast. */
  | { readonly kind: 'Class'; readonly id: number; readonly isConstructor: boolean }

/** A member that the program has put into a built-in object. */
export interface Patch {
  /** From the global object to the holder, such as `['BigInt', 'prototype']`. */
  readonly path: ReadonlyArray<string>
  readonly key: string | symbol
  readonly property: PropertyDescriptor
}

/** The flag of a writable property. */
export const WRITABLE = 1
/** The flag of an enumerable property. */
export const ENUMERABLE = 2
/** The flag of a configurable property. */
export const CONFIGURABLE = 4
/** The flag of a property with a getter or a setter. */
export const ACCESSOR = 8
/** The flags of a property that an assignment made. */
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
  /** A constructor or a prototype with this id is made once in a worker, and filled anew by each closure. */
  readonly classId?: number
}

/** A value of the driver, taken apart. A slot holds a primitive, or a value that has a node of its own. */
export interface Node {
  readonly form: Form
  readonly slots: ReadonlyArray<unknown>
}

/** From about this many bytes, data is sent once for each worker. */
export const BROADCAST_BYTES = 64 * 1024

/** Whether a value has an identity, or is a string that is long enough to be broadcast. */
export const needsNode = (value: unknown): boolean =>
  typeof value === 'object'
    ? value !== null
    : typeof value === 'string'
      ? value.length >= BROADCAST_BYTES
      : typeof value === 'function' || typeof value === 'symbol'

/** Nodes by number. An edge from 0 up is a node, and a negative one is the complement of a place in `primitives`. */
export interface Graph {
  readonly forms: ReadonlyArray<Form>
  /** Where the edges of each node start, and where the last ones end. */
  readonly starts: Uint32Array
  readonly edges: Int32Array
  readonly primitives: ReadonlyArray<unknown>
}

/** A form as it is written: a cloned value lies among the primitives. */
type WrittenForm = Form & { readonly cloned?: number }

type Written = [forms: string, formNumbers: ArrayBuffer, starts: ArrayBuffer, edges: ArrayBuffer, Array<unknown>]

const canonical = (primitive: unknown): unknown =>
  typeof primitive === 'number' && Object.is(primitive | 0, primitive) ? primitive | 0 : primitive

/**
 * Equal graphs give equal bytes, which broadcasts are known by. V8 writes an array or a number as it happens to be
 * stored, so forms go as JSON, and the primitives start with one that fixes how their array is stored.
 */
export const encodeGraph = (nodes: ReadonlyArray<Node>, numberOf: (value: unknown) => number): Uint8Array => {
  const primitives: Array<unknown> = [null]
  const texts = new Map<string, number>()
  const numbers = new Map<Form, number>()
  const numberOfForm = (form: Form): number => {
    const { head } = form
    const cloned = head.kind === 'Clone' ? { head: { kind: head.kind }, cloned: primitives.push(head.value) - 1 } : {}
    const text = JSON.stringify({ ...form, ...cloned })
    const number = texts.get(text) ?? texts.size
    texts.set(text, number)
    numbers.set(form, number)
    return number
  }
  const formNumbers = Uint32Array.from(nodes, ({ form }) => numbers.get(form) ?? numberOfForm(form))
  const starts = new Uint32Array(nodes.length + 1)
  nodes.forEach((node, at) => (starts[at + 1] = starts[at] + node.slots.length))
  const edges = new Int32Array(starts[nodes.length])
  let at = 0
  for (const { slots } of nodes) {
    for (const slot of slots) {
      edges[at++] = needsNode(slot) ? numberOf(slot) : ~(primitives.push(canonical(slot)) - 1)
    }
  }
  const written: Written = [
    `[${[...texts.keys()].join()}]`,
    formNumbers.buffer,
    starts.buffer,
    edges.buffer,
    primitives
  ]
  const bytes = serialize(written)
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)
}

/** Reads what `encodeGraph` wrote. */
export const decodeGraph = (bytes: Uint8Array): Graph => {
  const [text, formNumbers, starts, edges, primitives] = deserialize(bytes) as Written
  const forms = (JSON.parse(text) as ReadonlyArray<WrittenForm>).map((form): Form =>
    form.cloned === undefined ? form : { ...form, head: { kind: 'Clone', value: primitives[form.cloned] } }
  )
  return {
    forms: Array.from(new Uint32Array(formNumbers), (number) => forms[number]),
    starts: new Uint32Array(starts),
    edges: new Int32Array(edges),
    primitives
  }
}
