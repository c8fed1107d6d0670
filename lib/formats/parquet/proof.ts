/**
 * What a row group's types, bounds and null counts prove about a codec. Where they prove that it accepts a column, the
 * column is converted straight to what the codec would give, and is not read at all unless it is wanted.
 */
import type { Projection } from '../../algebra/scan.js'
import { anything } from '../../schema/read.js'
import { alternativesOf, type Field, passes, presentPart, type Schema } from '../../schema/schema.js'
import { ABSENT, fieldValidator, orRejected, REJECTED } from '../../schema/validator.js'
import { isObject } from '../../support/realm.js'
import { textInPattern } from '../codecs/time-of-day.js'
import { conversionTo, formsFor } from './conversion.js'
import { exactReading, isExact } from './exact.js'
import type { RowGroup } from './footer.js'
import { type LeafColumn, columnsOf, type Member, type ReadPlan, type PlanOf } from './plan.js'
import type { Reading } from './reading.js'
import { scalarOf } from './scalars.js'
import { type Bounds, boundsOf } from './statistics.js'

/** A value that a check rejects, or that belies the footer. The codec then reads its row, and says what is wrong. */
export class RejectedValue extends Error {}

export const reject = (): never => {
  throw new RejectedValue()
}

/** Whether a pattern reads back a day depends only on its year, and on how many digits its month and its day have. */
const holdsDays = (pattern: Schema, { convert }: Reading, bounds: Bounds): boolean => {
  const [first, last] = bounds.map((bound) => convert(bound) as Date)
  const others = [0, 10].flatMap((month) => [1, 11].map((day) => new Date(new Date(first).setUTCMonth(month, day))))
  return [first, last, ...others].every((date) => textInPattern(pattern, date) !== undefined)
}

/** The reading that gives what the codec decodes each value within the bounds to, if it is sure to accept them all. */
export const provenReading = (
  { element }: LeafColumn,
  schema: Schema,
  bounds: Bounds | undefined
): Reading | undefined => {
  const [scalar, present] = [scalarOf(element), presentPart(schema)]
  if (present.kind === 'logical' && isExact(present)) {
    const exact = exactReading(scalar, present)
    return exact?.covers(bounds) === true ? exact : undefined
  }
  const pattern = present.kind === 'logical' && present.name === 'datePattern' ? present : undefined
  const form = pattern ? 'date' : formsFor(scalar, schema).at(0)
  const reading = form && scalar.forms[form]
  if (form === undefined || reading?.covers(bounds) !== true) return undefined
  const isAccepted = pattern
    ? scalar.name === 'DATE' && holdsDays(pattern, reading, bounds as Bounds)
    : form === 'date' || form === 'bytes'
      ? present.kind === 'logical' || present.kind === 'unknown'
      : passes(schema, form === 'number' && scalar.isInteger === true ? 'integer' : form)
  return isAccepted ? reading : undefined
}

/** What the codec checks of each member of a struct. Nothing, if it checks more than its members. */
export const checkedFields = (
  { members, isTuple }: PlanOf<'struct'>,
  schema: Schema
): ReadonlyArray<Field> | undefined => {
  const each = (of: (i: number) => Schema): ReadonlyArray<Field> =>
    members.map(({ name }, i) => ({ name, schema: of(i), optional: false }))
  if (schema.kind === 'unknown') return each(anything)
  if (schema.kind === 'tuple') return isTuple ? each((i) => schema.items[i]) : undefined
  if (schema.kind === 'struct') return schema.fields
  const isPlain = schema.kind === 'dictionary' && members.every(({ name }) => !(name in Object.prototype))
  return isPlain && passes(schema.key, 'string') ? each(() => schema.value) : undefined
}

const isPure = (schema: Schema): boolean =>
  alternativesOf(schema).every(({ kind }) => kind === 'literal' || kind === 'primitive')

/** A codec of the user's own may give an absent field a default. */
const hasNoDefault = (schema: Schema): boolean => {
  if (schema.kind === 'refined') return hasNoDefault(schema.base)
  if (schema.kind === 'union' || schema.kind === 'intersection') return schema.members.every(hasNoDefault)
  return schema.kind !== 'custom' && schema.kind !== 'recursive'
}

/** Whether a value comes back from the codec as it is. */
const keeps = (schema: Schema, value: unknown): boolean => {
  if (value === ABSENT) return hasNoDefault(schema)
  const type = Number.isInteger(value) ? 'integer' : value === null ? 'null' : (typeof value as 'string')
  return !isObject(value) && passes(schema, type)
}

/** Stands for what is neither wanted nor in need of a check. */
const UNREAD: ReadPlan = { kind: 'constant', value: undefined }

/** `undefined` wants nothing. */
type Wanted = Projection | undefined

const partOf = (wanted: Wanted, name: string): Wanted => (wanted === 'whole' ? wanted : wanted?.get(name))

const wholeIf = (wanted: Wanted): Wanted => wanted && 'whole'

/** The members of a row that are wanted or have to be checked, with plans that give decoded values. */
export const decodedMembers = (
  { chunks }: RowGroup,
  row: PlanOf<'struct'>,
  rowSchema: Schema,
  projection: Projection
): ReadonlyArray<Member> | undefined => {
  const isAlwaysThere = ({ level, inner }: PlanOf<'optional'>): boolean =>
    columnsOf(inner).some(({ index, definition }) => {
      const { nulls, levels } = chunks[index].statistics
      return nulls === 0 || (levels?.length === definition + 1 && levels[level - 1] === 0)
    })

  const membersOf = (plan: PlanOf<'struct'>, schema: Schema, wanted: Wanted): ReadonlyArray<Member> | undefined => {
    const members = checkedFields(plan, schema)?.map((field, i) => ({
      ...plan.members[i],
      plan: decoded(plan.members[i].plan, field, plan.isTuple ? wholeIf(wanted) : partOf(wanted, field.name))
    }))
    return members?.filter((member) => member.plan !== UNREAD)
  }

  const decoded = (plan: ReadPlan, field: Field, wanted: Wanted): ReadPlan =>
    proven(plan, field.schema, wanted) ?? {
      kind: 'checked',
      inner: plan,
      validate: orRejected(fieldValidator(field)),
      isPure: isPure(field.schema)
    }

  /** Nothing, if the codec has to judge the value as a whole. */
  const proven = (plan: ReadPlan, schema: Schema, wanted: Wanted): ReadPlan | undefined => {
    const present = presentPart(schema)
    if (present.kind === 'unknown' && wanted === undefined) return UNREAD
    switch (plan.kind) {
      case 'constant':
        return keeps(schema, plan.value) ? (wanted === undefined ? UNREAD : plan) : undefined
      case 'leaf': {
        const { column } = plan
        const { statistics, count } = chunks[column.index]
        if (statistics.nulls === count && wanted === undefined) return UNREAD
        const reading = provenReading(column, schema, boundsOf(column.element, statistics))
        if (reading === undefined) return undefined
        return wanted === undefined
          ? UNREAD
          : { ...plan, column: { ...column, convert: conversionTo(reading, reject) } }
      }
      case 'optional': {
        const isKept = keeps(schema, plan.absent)
        const inner = isKept || isAlwaysThere(plan) ? proven(plan.inner, schema, wanted) : undefined
        if (inner === undefined || inner === UNREAD) return inner
        // With no column left to show where the value is, it has to be in every row.
        if (columnsOf(inner).length === 0) return plan.repetition === 0 && isAlwaysThere(plan) ? inner : undefined
        return { ...plan, inner, absent: isKept ? plan.absent : REJECTED }
      }
      case 'list': {
        if (present.kind !== 'list' && present.kind !== 'unknown') return undefined
        const of = present.kind === 'list' ? present.item : present
        const item = decoded(plan.item, { name: '', schema: of, optional: false }, wholeIf(wanted))
        return item === UNREAD ? item : columnsOf(item).length === 0 ? undefined : { ...plan, item }
      }
      case 'record': {
        if (wanted !== undefined || present.kind !== 'dictionary' || !passes(present.key, 'string')) return undefined
        const entry: Schema = { codec: present.codec, kind: 'tuple', items: [anything(), present.value] }
        const entries = proven(plan.entries, { codec: present.codec, kind: 'list', item: entry }, undefined)
        return entries === UNREAD ? entries : undefined
      }
      case 'struct': {
        const members = membersOf(plan, present, wanted)
        if (members === undefined) return undefined
        return members.length === 0 && wanted === undefined ? UNREAD : { ...plan, members }
      }
      case 'checked':
        return plan
    }
  }

  return membersOf(row, rowSchema, projection)
}

/** Whether a plan has to meet every row, wanted or not. */
export const hasChecks = (plan: ReadPlan): boolean => {
  if (plan.kind === 'optional') return hasChecks(plan.inner)
  if (plan.kind === 'list') return hasChecks(plan.item)
  return plan.kind === 'struct' ? plan.members.some((member) => hasChecks(member.plan)) : plan.kind === 'checked'
}
