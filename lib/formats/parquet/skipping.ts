/** Which row groups, and which pages of them, can hold a row that meets a condition. */
import type { FileReader } from '../../algebra/host.js'
import type { Condition } from '../../algebra/scan.js'
import { keepsScalars, presentPart, type Schema } from '../../schema/schema.js'
import { shapeOf } from '../../schema/shape.js'
import { ABSENT } from '../../schema/validator.js'
import { canHold, type Domain } from '../conditions.js'
import { formsFor } from './conversion.js'
import type { RowRange } from './fields.js'
import type { RowGroup } from './footer.js'
import { pageSummaries } from './page-index.js'
import type { LeafColumn, ReadPlan } from './plan.js'
import { checkedFields, provenReading } from './proof.js'
import type { Reading } from './reading.js'
import { scalarOf } from './scalars.js'
import { type Bounds, boundsOf, type Statistics } from './statistics.js'

/** A column that a condition compares, which is in no list. */
interface Subject {
  readonly column: LeafColumn
  readonly schema: Schema
  /** What an entry with no value decodes to. Nothing, if a struct above it may be what is missing. */
  readonly absent: ReadonlyArray<unknown> | undefined
}

const subjectAt = (plan: ReadPlan, schema: Schema, path: ReadonlyArray<string>): Subject | undefined => {
  const present = presentPart(schema)
  if (plan.kind === 'optional') {
    const subject = subjectAt(plan.inner, schema, path)
    const absent = plan.inner.kind === 'leaf' ? [plan.absent === ABSENT ? undefined : plan.absent] : undefined
    return subject && { ...subject, absent }
  }
  if (plan.kind === 'leaf') {
    // The statistics are of stored values, and a codec of the user's own may change them.
    const isKnown = path.length === 0 && (keepsScalars(schema) || present.kind === 'logical')
    return isKnown ? { column: plan.column, schema, absent: [] } : undefined
  }
  if (plan.kind !== 'struct' || plan.isTuple) return undefined
  if (present.kind === 'refined') return subjectAt(plan, present.base, path)
  const at = plan.members.findIndex(({ name }) => name === path[0])
  const field = at < 0 ? undefined : checkedFields(plan, present)?.[at]
  return field && subjectAt(plan.members[at].plan, field.schema, path.slice(1))
}

const readingOf = ({ column, schema }: Subject, bounds: Bounds): Reading | undefined => {
  // An open codec gets each value in the first form that it accepts, which need not be the column's first.
  if (!keepsScalars(schema) || shapeOf(schema).isOpen) return provenReading(column, schema, bounds)
  const scalar = scalarOf(column.element)
  const reading = scalar.forms[formsFor(scalar, schema)[0]]
  return reading?.covers(bounds) === true ? reading : undefined
}

const domainOf = (subject: Subject, statistics: Statistics, rows: number): Domain | undefined => {
  const { element } = subject.column
  const absent = statistics.nulls === 0 ? [] : subject.absent
  if (absent === undefined) return undefined
  if (statistics.nulls === rows && absent.length > 0) return { values: absent }
  const bounds = boundsOf(element, statistics)
  const range = bounds && readingOf(subject, bounds)?.range?.(bounds)
  const isFloat = element.type === 'FLOAT' || element.type === 'DOUBLE' || element.annotation === 'FLOAT16'
  return range && { values: isFloat && statistics.nans !== 0 ? [...absent, NaN] : absent, range }
}

const keyOf = (path: ReadonlyArray<string>): string => JSON.stringify(path)

const subjectsOf = (condition: Condition, row: ReadPlan, schema: Schema): ReadonlyMap<string, Subject> => {
  if (condition._tag !== 'Compare')
    return new Map(condition.members.flatMap((member) => [...subjectsOf(member, row, schema)]))
  const subject = subjectAt(row, schema, condition.path)
  return new Map(subject && [[keyOf(condition.path), subject]])
}

/** Whether a row group can hold a row that meets the condition. */
export const canMeet = (condition: Condition, row: ReadPlan, schema: Schema): ((group: RowGroup) => boolean) => {
  const subjects = subjectsOf(condition, row, schema)
  return ({ chunks, rows }) =>
    canHold(condition, (path) => {
      const subject = subjects.get(keyOf(path))
      return subject && domainOf(subject, chunks[subject.column.index].statistics, rows)
    })
}

/** The rows of a group that are in no page which rules the condition out. */
export const candidateRows = (
  file: FileReader,
  { chunks, rows }: RowGroup,
  condition: Condition,
  row: ReadPlan,
  schema: Schema
): ReadonlyArray<RowRange> => {
  const changes = [...subjectsOf(condition, row, schema)].flatMap(([key, subject]) => {
    const chunk = chunks[subject.column.index]
    const whole = domainOf(subject, chunk.statistics, rows)
    const pages = pageSummaries(file, chunk, subject.column.element, rows)
    if (pages === undefined) return [{ key, start: 0, domain: whole }]
    return pages.map(({ firstRow: start, statistics }, i) => {
      const length = (pages.at(i + 1)?.firstRow ?? rows) - start
      return { key, start, domain: domainOf(subject, statistics, length) ?? whole }
    })
  })
  if (changes.length === 0) return [{ start: 0, end: rows }]
  // The pages of different columns end at different rows.
  changes.sort((a, b) => a.start - b.start)
  const domains = new Map<string, Domain | undefined>()
  const ranges: Array<RowRange> = []
  changes.forEach(({ key, start, domain }, i) => {
    domains.set(key, domain)
    const end = changes.at(i + 1)?.start ?? rows
    if (end === start || !canHold(condition, (path) => domains.get(keyOf(path)))) return
    ranges.push({ start: ranges.at(-1)?.end === start ? (ranges.pop() as RowRange).start : start, end })
  })
  return ranges
}
