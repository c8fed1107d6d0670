/** Matches a codec against a file's schema: which columns are read, and how their values nest. */
import { Failure } from '../../algebra/error.js'
import { anything } from '../../schema/read.js'
import { type Field, positionalFields, type Schema } from '../../schema/schema.js'
import { accepts, shapeOf, unionOf } from '../../schema/shape.js'
import { ABSENT } from '../../schema/validator.js'
import { groupedBy } from '../../support/groups.js'
import { badHeader, codecAdvice } from '../errors.js'
import type { PartitionField } from '../partition-fields.js'
import { codecsFor } from './advice.js'
import { type ColumnType, type NamedType, presentType, type TypeOf } from './column-types.js'
import { conversionOf, dropsDigits, formsFor } from './conversion.js'
import { weightOf } from './limits.js'
import type { ReadPlan, PlanOf } from './plan.js'
import { scalarOf } from './scalars.js'

/** The plan for the rows of one file. */
export interface RowPlan {
  readonly row: PlanOf<'struct'>
  /** The fields that come from folders, since the file has no column for them. */
  readonly constants: ReadonlyArray<PartitionField>
  /** For each field that is null only because the file lacks its column: the failure, should every file lack it. */
  readonly lacking: ReadonlyMap<string, Failure>
}

const byLowerCase = new WeakMap<TypeOf<'struct'>, ReadonlyMap<string, ReadonlyArray<NamedType>>>()

/** As in Spark, case does not matter, unless it tells two columns apart. More than one is an ambiguous name. */
const membersNamed = (struct: TypeOf<'struct'>, name: string): ReadonlyArray<NamedType> => {
  if (!byLowerCase.has(struct))
    byLowerCase.set(
      struct,
      groupedBy(struct.members, (one) => one.name.toLowerCase())
    )
  const alike = byLowerCase.get(struct)?.get(name.toLowerCase()) ?? []
  const same = alike.filter((one) => one.name === name)
  return same.length > 0 ? same : alike
}

const takes = (schema: Schema, value: null | undefined): boolean =>
  shapeOf(schema).types.includes(value === null ? 'null' : 'undefined') || accepts(schema, value)

/** What the key of a map is read as, where it becomes the name of a property. */
const propertyName = (): Schema => {
  const { codec } = anything()
  return unionOf((['string', 'number', 'boolean'] as const).map((type) => ({ codec, kind: 'primitive', type })))
}

const CONTAINER_CODECS = { list: 't.array', map: 't.record', struct: 't.type' }

/** `constants` are the fields that the folders above the file give. Throws a `BadHeader` if the codec does not suit. */
export const planRows = (
  path: string,
  root: TypeOf<'struct'>,
  rowSchema: Schema,
  constants: ReadonlyMap<string, unknown>
): RowPlan => {
  const lacking = new Map<string, Failure>()
  const refusal = (problem: string, cure = codecAdvice(path)): Failure => badHeader(path, `${problem}. ${cure}`)

  const mismatch = (type: TypeOf<'leaf' | 'list' | 'map' | 'struct'>, { codec }: Schema, field: string): never => {
    if (type === root) throw refusal(`the codec has to be that of a whole row, such as a t.type, but is ${codec.name}`)
    const [name, codecs] =
      type.kind === 'leaf'
        ? [scalarOf(type.element).name, codecsFor(type.element)]
        : [type.kind.toUpperCase(), CONTAINER_CODECS[type.kind]]
    throw refusal(`the column ${field} is ${name}, but the codec expects ${codec.name}. Read it as ${codecs}`)
  }

  /** `field` is the place as the codec names it, such as `address.zip`. */
  const value = (type: ColumnType, schema: Schema, field: string, optional = false): ReadPlan => {
    const { definition: level, repetition } = type
    switch (type.kind) {
      case 'leaf':
        return leaf(type, schema, field)
      case 'optional': {
        const absent = takes(schema, null) ? null : optional ? ABSENT : takes(schema, undefined) ? undefined : null
        return { kind: 'optional', level, repetition, absent, inner: value(type.inner, schema, field) }
      }
      case 'list': {
        const { isOpen, item, positions } = shapeOf(schema)
        const of = isOpen
          ? anything()
          : (item ?? (positions?.length ? unionOf(positions) : mismatch(type, schema, field)))
        return { kind: 'list', level, repetition, item: value(type.item, of, field) }
      }
      case 'map':
        return map(type, schema, field)
      case 'struct':
        return struct(type, schema, field)
    }
  }

  const leaf = (type: TypeOf<'leaf'>, schema: Schema, name: string): ReadPlan => {
    const { element, index, definition, repetition } = type
    // pandas gives this type to a column that holds only nulls.
    const [scalar, wanted] = [scalarOf(element), element.annotation === 'NULL' ? anything() : schema]
    const reading = {
      convert: conversionOf(scalar, wanted) ?? mismatch(type, schema, name),
      dropsDigits: dropsDigits(scalar, wanted),
      weight: weightOf(formsFor(scalar, wanted).at(0))
    }
    return { kind: 'leaf', column: { index, name, element, definition, repetition, ...reading } }
  }

  const map = (type: TypeOf<'map'>, schema: Schema, field: string): ReadPlan => {
    const { definition: level, repetition } = type
    const listOf = (of: Schema): ReadPlan => ({ kind: 'list', level, repetition, item: struct(type.entry, of, field) })
    const { item, entry, isOpen } = shapeOf(schema)
    if (item !== undefined) return listOf(item)
    const key = presentType(type.entry.members[0].type)
    const isRecord = entry !== undefined || (key.kind === 'leaf' && !('date' in scalarOf(key.element).forms))
    const items = [
      isRecord ? propertyName() : anything(),
      entry ?? (isOpen ? anything() : mismatch(type, schema, field))
    ]
    const entries = listOf({ codec: schema.codec, kind: 'tuple', items })
    return isRecord ? { kind: 'record', entries } : entries
  }

  const missing = (type: TypeOf<'struct'>, { name, schema, optional }: Field, field: string): ReadPlan => {
    if (type === root && constants.has(name)) {
      const constant = constants.get(name)
      return { kind: 'constant', value: optional && constant === undefined ? ABSENT : constant }
    }
    if (optional || takes(schema, undefined)) return { kind: 'constant', value: optional ? ABSENT : undefined }
    const names = type.members.map((member) => member.name)
    const shown = names.slice(0, 30).join(', ') + (names.length > 30 ? ', …' : '')
    const failure = refusal(
      `there is no column ${field}, which the codec expects as ${schema.codec.name}. The columns are ${shown}`
    )
    if (!takes(schema, null)) throw failure
    lacking.set(field, failure)
    return { kind: 'constant', value: null }
  }

  /** A codec that is open to other fields gets one for every column. */
  const namedFields = (type: TypeOf<'struct'>, schema: Schema, field: string): ReadonlyArray<Field> => {
    const { fields, entry, isOpen } = shapeOf(schema)
    const rest = entry ?? (isOpen ? anything() : undefined)
    if (rest === undefined) return fields ?? mismatch(type, schema, field)
    const names = new Set([...type.members.map(({ name }) => name), ...(type === root ? constants.keys() : [])])
    for (const { name } of fields ?? []) names.delete(name)
    return [...(fields ?? []), ...Array.from(names, (name) => ({ name, schema: rest, optional: false }))]
  }

  const memberNamed = (type: TypeOf<'struct'>, name: string, field: string): NamedType | undefined => {
    const named = membersNamed(type, name)
    if (named.length <= 1) return named.at(0)
    const names = [...new Set(named.map((member) => member.name))].slice(0, 30)
    throw names.length > 1
      ? refusal(`the field ${field} could be any of the columns ${names.join(', ')}`, 'Spell it as one of them')
      : refusal(
          `${named.length} columns are named ${field}`,
          'Read them by position with a t.tuple, or leave the field out of the codec'
        )
  }

  const struct = (type: TypeOf<'struct'>, schema: Schema, above: string): RowPlan['row'] => {
    const positions = shapeOf(schema).fields === undefined ? shapeOf(schema).positions : undefined
    const fields = positions
      ? positionalFields(positions, (i) => type.members.at(i)?.name ?? `_${i + 1}`)
      : namedFields(type, schema, above)
    const members = fields.map((one, i) => {
      const { name, optional } = one
      const field = above === '' ? name : `${above}.${name}`
      const member = positions ? type.members.at(i) : memberNamed(type, name, field)
      return {
        name,
        optional,
        plan: member ? value(member.type, one.schema, field, optional) : missing(type, one, field)
      }
    })
    const isUnseen = type !== root && members.every(({ plan }) => plan.kind === 'constant')
    const witness = isUnseen ? value(type.members[0].type, anything(), above) : undefined
    return { kind: 'struct', members, isTuple: positions !== undefined, witness }
  }

  const row = struct(root, rowSchema, '')
  return { row, constants: [...constants].filter(([name]) => membersNamed(root, name).length === 0), lacking }
}
