import { canCompile, specialised } from './compile.js'

type Permute = (items: ReadonlyArray<unknown>, order: Int32Array) => Array<unknown>

const source = (): string => `(items, order) => {
  const moved = items.slice(0, order.length)
  for (let i = 0; i < order.length; i++) moved[i] = items[order[i]]
  return moved
}`

/** Consecutive positions. From 0, they are the order that moves nothing. */
export const positions = (length: number, first = 0): Int32Array => {
  const order = new Int32Array(length)
  for (let i = 0; i < length; i++) order[i] = first + i
  return order
}

/** Code that has met an array of objects boxes the numbers of every array after it, so each flavour gets a copy. */
export const flavourOf = (items: ReadonlyArray<unknown>): string => {
  const [first, last] = [items.at(0), items.at(-1)]
  if (typeof first !== 'number') return 'other'
  return (first | 0) === first && Number.isInteger(last) ? 'integer' : 'double'
}

/** The items at the positions that `order` lists. */
export const permuted: Permute = (items, order) =>
  canCompile()
    ? (specialised([], `permute ${flavourOf(items)}`, source) as Permute)(items, order)
    : Array.from(order, (position) => items[position])
