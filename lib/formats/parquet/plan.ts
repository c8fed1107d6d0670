/** Matches a codec against a file's schema: which columns are read, and how their values nest. */
import type { SchemaTree } from 'hyparquet'
import { Failure } from '../../algebra/error.js'
import { conversionOf } from './conversion.js'
import { leavesOf } from './footer.js'
import type { Column } from './pages.js'
import { scalarOf } from './scalars.js'
import { accepts, anything, type Field, type Shape, unionOf } from './shape.js'

/** A field of a struct, or a position in a tuple. */
export interface Member {
  readonly name: string
  /** It is left out of its object when it has no value. */
  readonly optional: boolean
  readonly plan: Plan
}

/** How a value is put together from columns. */
export type Plan =
  | { readonly kind: 'constant'; readonly value: unknown }
  | { readonly kind: 'leaf'; readonly column: Column }
  /** `absent` stands for a value whose definition level is below `level`. */
  | {
      readonly kind: 'optional'
      readonly level: number
      readonly repetition: number
      readonly absent: null | undefined
      readonly inner: Plan
    }
  | { readonly kind: 'list'; readonly level: number; readonly repetition: number; readonly item: Plan }
  /** `witness` shows where the struct is, when the codec names none of its columns. */
  | {
      readonly kind: 'struct'
      readonly members: ReadonlyArray<Member>
      readonly isTuple: boolean
      readonly witness?: Plan
    }
  /** An object, from a list of keys with values. */
  | { readonly kind: 'record'; readonly entries: Plan }

/** The plan for the rows of one file. */
export interface RowPlan {
  readonly row: Extract<Plan, { readonly kind: 'struct' }>
  /** For each field that is null only because the file lacks its column: the failure, should every file lack it. */
  readonly lacking: ReadonlyMap<string, Failure>
}

interface Place {
  /** As the codec names it, such as `address.zip`. */
  readonly field: string
  readonly definition: number
  readonly repetition: number
}

const annotationOf = ({ element }: SchemaTree): string | undefined =>
  element.logical_type?.type ?? element.converted_type

const isRepeated = ({ element }: SchemaTree): boolean => element.repetition_type === 'REPEATED'

const containerOf = (node: SchemaTree): 'LIST' | 'MAP' | undefined => {
  if (node.children.length !== 1 || !isRepeated(node.children[0])) return undefined
  if (annotationOf(node) === 'LIST') return 'LIST'
  return annotationOf(node)?.startsWith('MAP') === true && node.children[0].children.length === 2 ? 'MAP' : undefined
}

/** Older writers leave out the group around a list's element. These are the format's rules for telling. */
const wrapsElement = (list: SchemaTree): boolean => {
  const [{ children, element }] = list.children
  return (
    children.length === 1 && !isRepeated(children[0]) && !['array', `${list.element.name}_tuple`].includes(element.name)
  )
}

const typeNameOf = (node: SchemaTree): string =>
  node.children.length === 0 ? scalarOf(node.element).name : (containerOf(node) ?? 'STRUCT')

/** As in Spark, case does not matter, unless it tells two columns apart. */
export const childNamed = ({ children }: SchemaTree, name: string): SchemaTree | undefined => {
  const alike = children.filter(({ element }) => element.name.toLowerCase() === name.toLowerCase())
  return alike.length === 1 ? alike[0] : alike.find(({ element }) => element.name === name)
}

const takes = (shape: Shape, value: null | undefined): boolean =>
  shape.forms.includes(value === null ? 'null' : 'undefined') || accepts(shape, value)

const ADVICE = {
  string: 't.string',
  number: 't.number',
  bigint: 't.bigint',
  boolean: 't.boolean',
  date: 'Codecs.timestamp',
  bytes: 'Codecs.bytes'
}

const adviceFor = (type: string, node: SchemaTree): string =>
  ({ LIST: 't.array', MAP: 't.record', STRUCT: 't.type' })[type] ??
  Object.keys(scalarOf(node.element).forms)
    .map((form) => ADVICE[form as keyof typeof ADVICE])
    .join(' or ')

/** `constants` are the fields that the folders above the file give. Throws a `BadHeader` if the codec does not suit. */
export const planRows = (
  path: string,
  root: SchemaTree,
  rowShape: Shape,
  constants: ReadonlyMap<string, unknown>
): RowPlan => {
  const indices = new Map(leavesOf(root).map((leaf, index) => [leaf, index]))
  const lacking = new Map<string, Failure>()
  const refusal = (problem: string): Failure =>
    new Failure({ _tag: 'BadHeader', file: path, message: `${path}: ${problem}.` })

  const mismatch = (node: SchemaTree, { codec }: Shape, { field }: Place, type = typeNameOf(node)): never => {
    if (node === root) throw refusal(`the codec has to be that of a whole row, such as a t.type, but is ${codec.name}`)
    throw refusal(
      `the column ${field} is ${type}, but the codec expects ${codec.name}. Read it as ${adviceFor(type, node)}`
    )
  }

  const repeated = (at: Place, item: (inside: Place) => Plan): Plan => {
    const inside = { ...at, definition: at.definition + 1, repetition: at.repetition + 1 }
    return { kind: 'list', level: inside.definition, repetition: inside.repetition, item: item(inside) }
  }

  const itemOf = (node: SchemaTree, shape: Shape, at: Place): Shape => {
    if (shape.isOpen === true) return anything
    return shape.item ?? (shape.positions?.length ? unionOf(shape.positions) : mismatch(node, shape, at, 'LIST'))
  }

  /** A node with its repetition. */
  const field = (node: SchemaTree, shape: Shape, at: Place, optional = false): Plan => {
    if (isRepeated(node)) return repeated(at, (inside) => value(node, itemOf(node, shape, at), inside))
    if (node.element.repetition_type === 'REQUIRED') return value(node, shape, at)
    const level = at.definition + 1
    const absent = !takes(shape, null) && (optional || takes(shape, undefined)) ? undefined : null
    return {
      kind: 'optional',
      level,
      repetition: at.repetition,
      absent,
      inner: value(node, shape, { ...at, definition: level })
    }
  }

  const value = (node: SchemaTree, shape: Shape, at: Place): Plan => {
    if (node.children.length === 0) return leaf(node, shape, at)
    const container = containerOf(node)
    if (container === undefined) return struct(node, shape, at)
    if (container === 'MAP') return map(node, shape, at)
    const [[group], item] = [node.children, itemOf(node, shape, at)]
    return repeated(at, (inside) =>
      wrapsElement(node) ? field(group.children[0], item, inside) : value(group, item, inside)
    )
  }

  const leaf = (node: SchemaTree, shape: Shape, at: Place): Plan => {
    // pandas gives this type to a column that holds only nulls.
    const wanted = annotationOf(node) === 'NULL' ? anything : shape
    const conversion = conversionOf(scalarOf(node.element), wanted) ?? mismatch(node, shape, at)
    const { field: name, definition, repetition } = at
    const column = { ...conversion, index: indices.get(node) ?? 0, name, element: node.element, definition, repetition }
    return { kind: 'leaf', column }
  }

  const map = (node: SchemaTree, shape: Shape, at: Place): Plan => {
    const [group] = node.children
    if (shape.item !== undefined) return repeated(at, (inside) => struct(group, shape.item ?? anything, inside))
    const entry = shape.entry ?? (shape.isOpen === true ? anything : mismatch(node, shape, at))
    const [key] = group.children
    const hasTextKeys = key.children.length === 0 && !('date' in scalarOf(key.element).forms)
    const keyShape: Shape =
      hasTextKeys || shape.entry !== undefined
        ? { codec: anything.codec, forms: ['string', 'number', 'boolean'] }
        : anything
    const entries = repeated(at, (inside) =>
      struct(group, { ...shape, fields: undefined, positions: [keyShape, entry] }, inside)
    )
    return keyShape === anything ? entries : { kind: 'record', entries }
  }

  const missing = (node: SchemaTree, { name, shape, optional }: Field, at: Place): Plan => {
    if (node === root && constants.has(name)) return { kind: 'constant', value: constants.get(name) }
    const names = node.children.map(({ element }) => element.name)
    const shown = names.slice(0, 30).join(', ') + (names.length > 30 ? ', …' : '')
    const failure = refusal(
      `there is no column ${at.field}, which the codec expects as ${shape.codec.name}. The columns are ${shown}`
    )
    if (optional || takes(shape, undefined)) return { kind: 'constant', value: undefined }
    if (!takes(shape, null)) throw failure
    lacking.set(at.field, failure)
    return { kind: 'constant', value: null }
  }

  const fieldsOf = (node: SchemaTree, shape: Shape, at: Place): ReadonlyArray<Field> => {
    const rest = shape.entry ?? (shape.isOpen === true ? anything : undefined)
    if (rest === undefined) return shape.fields ?? mismatch(node, shape, at, 'STRUCT')
    const named = shape.fields ?? []
    const names = new Set([
      ...node.children.map(({ element }) => element.name),
      ...(node === root ? constants.keys() : [])
    ])
    for (const { name } of named) names.delete(name)
    return [...named, ...Array.from(names, (name) => ({ name, shape: rest, optional: false }))]
  }

  const struct = (node: SchemaTree, shape: Shape, at: Place): RowPlan['row'] => {
    const positions = shape.fields === undefined ? shape.positions : undefined
    const inside = (name: string): Place => ({ ...at, field: at.field === '' ? name : `${at.field}.${name}` })
    const fields = positions?.map((of, i) => ({
      name: node.children.at(i)?.element.name ?? `_${i + 1}`,
      shape: of,
      optional: false
    }))
    const members = (fields ?? fieldsOf(node, shape, at)).map((one) => {
      const { name, optional } = one
      const child = childNamed(node, name)
      return {
        name,
        optional,
        plan: child ? field(child, one.shape, inside(name), optional) : missing(node, one, inside(name))
      }
    })
    const isUnseen = node !== root && members.every(({ plan }) => plan.kind === 'constant')
    const witness = isUnseen ? field(node.children[0], anything, at) : undefined
    return { kind: 'struct', members, isTuple: positions !== undefined, witness }
  }

  return { row: struct(root, rowShape, { field: '', definition: 0, repetition: 0 }), lacking }
}

/** The columns that a plan reads, depth first. */
export const columnsOf = (plan: Plan): ReadonlyArray<Column> => {
  switch (plan.kind) {
    case 'constant':
      return []
    case 'leaf':
      return [plan.column]
    case 'optional':
      return columnsOf(plan.inner)
    case 'list':
      return columnsOf(plan.item)
    case 'record':
      return columnsOf(plan.entries)
    case 'struct':
      return [...plan.members.map((member) => member.plan), plan.witness ?? []].flat().flatMap(columnsOf)
  }
}
