/** A file's schema as a tree of types. The format has several spellings of a list, and only this file knows them. */
import { check } from './damage.js'
import type { Element } from './elements.js'

/** Dremel's levels at a place: how many optional or repeated nodes lie on the way to it, and how many repeated ones. */
export interface Levels {
  readonly definition: number
  readonly repetition: number
}

/** Its levels are those of a value that is there: for a list or a map, those of its items. */
export type ColumnType = Levels &
  (
    | { readonly kind: 'leaf'; readonly element: Element; readonly index: number }
    | { readonly kind: 'optional'; readonly inner: ColumnType }
    | { readonly kind: 'list'; readonly item: ColumnType }
    | { readonly kind: 'map'; readonly entry: TypeOf<'struct'> }
    | { readonly kind: 'struct'; readonly members: ReadonlyArray<NamedType> }
  )

/** The types of one kind. */
export type TypeOf<Kind extends ColumnType['kind']> = ColumnType & { readonly kind: Kind }

/** A column of a row, or a field of a struct. */
export interface NamedType {
  readonly name: string
  readonly type: ColumnType
}

/** The type of a value that is not null. */
export const presentType = (type: ColumnType): ColumnType => (type.kind === 'optional' ? type.inner : type)

interface Node {
  readonly element: Element
  readonly children: ReadonlyArray<Node>
}

const treeOf = (elements: ReadonlyArray<Element>): Node => {
  let next = 0
  const node = (): Node => {
    check(next < elements.length, 'the schema is not a tree of columns')
    const [element, children] = [elements[next++], Array.of<Node>()]
    while (children.length < element.children) children.push(node())
    return { element, children }
  }
  const root = node()
  check(next === elements.length, 'the schema is not a tree of columns')
  return root
}

const isRepeated = ({ element }: Node): boolean => element.repetition === 'REPEATED'

/** Older writers leave out the group around a list's element. These are the format's rules for telling. */
const wrapsElement = (list: Element, { children, element }: Node): boolean =>
  children.length === 1 && !isRepeated(children[0]) && !['array', `${list.name}_tuple`].includes(element.name)

const inList = (at: Levels): Levels => ({ definition: at.definition + 1, repetition: at.repetition + 1 })

/** Leaves are numbered in the order that row groups have them. Throws unless the elements are those of one tree. */
export const rowTypeOf = (elements: ReadonlyArray<Element>): TypeOf<'struct'> => {
  let leaves = 0
  const struct = ({ children }: Node, at: Levels): TypeOf<'struct'> => ({
    kind: 'struct',
    ...at,
    members: children.map((child) => ({ name: child.element.name, type: field(child, at) }))
  })
  /** A node with its repetition. */
  const field = (node: Node, at: Levels): ColumnType => {
    if (isRepeated(node)) return { kind: 'list', ...inList(at), item: value(node, inList(at)) }
    if (node.element.repetition === 'REQUIRED') return value(node, at)
    const there = { ...at, definition: at.definition + 1 }
    return { kind: 'optional', ...there, inner: value(node, there) }
  }
  const value = (node: Node, at: Levels): ColumnType => {
    const { element, children } = node
    if (children.length === 0) return { kind: 'leaf', ...at, element, index: leaves++ }
    const [[group], inside] = [children, inList(at)]
    const container = children.length === 1 && isRepeated(group) ? element.annotation : undefined
    if (container === 'MAP' && group.children.length === 2)
      return { kind: 'map', ...inside, entry: struct(group, inside) }
    if (container !== 'LIST') return struct(node, at)
    const item = wrapsElement(element, group) ? field(group.children[0], inside) : value(group, inside)
    return { kind: 'list', ...inside, item }
  }
  return struct(treeOf(elements), { definition: 0, repetition: 0 })
}
