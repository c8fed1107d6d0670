/** Reads a row group by column: filters run on the fields that they name, and the rest are made for rows that pass. */
import type { Projection, ScanRequest } from '../../algebra/scan.js'
import { recordCode } from '../../schema/record.js'
import { ABSENT } from '../../schema/validator.js'
import { structsOf } from '../../serialization/composites.js'
import type { Column } from '../../serialization/layout.js'
import { FEWEST_BY_COLUMN } from '../../serialization/page.js'
import { isAssignable } from '../../serialization/plain.js'
import { toArray, type Values, Vector } from '../../serialization/vector.js'
import { specialised } from '../../support/compile.js'
import { once } from '../../support/once.js'
import { slots } from '../../support/packed.js'
import { positions } from '../../support/permute.js'
import { batchesOf, fieldReader, type RowRange } from './fields.js'
import { selector } from './filters.js'
import type { RowGroup } from './footer.js'
import { gather } from './gather.js'
import type { Member } from './plan.js'
import { decodedMembers, hasChecks, RejectedValue } from './proof.js'
import type { FileScan } from './read.js'

const compileJoin = (members: ReadonlyArray<Member>): ((columns: ReadonlyArray<Column>, count: number) => Column) => {
  const fields = members.map(({ name, optional }, at) => ({ name, optional, value: `c${at}[i]` }))
  const source = `function buildRecords([${fields.map((_, at) => `c${at}`).join()}], records, ABSENT) {
    for (let i = 0; i < records.length; i++) {
      let record
      ${recordCode(fields, { target: 'record' })}
      records[i] = record
    }
    return records
  }`
  const loop = specialised([], source, () => source) as (
    columns: ReadonlyArray<Column>,
    records: Column,
    absent: symbol
  ) => Column
  return (values, count) => loop(values, slots(count), ABSENT)
}

/** Records stay by column if they all have the same fields. Only an array can hold an absence. */
const joinOf = (members: ReadonlyArray<Member>): ((columns: ReadonlyArray<Values>, count: number) => Values) => {
  const join = once(() => compileJoin(members))
  const areNamesPlain = members.every(({ name }) => isAssignable(name))
  const isComplete = (values: Values, at: number): boolean =>
    !members[at].optional || values instanceof Vector || !values.includes(ABSENT)
  return (columns, count) =>
    areNamesPlain && count >= FEWEST_BY_COLUMN && columns.every(isComplete)
      ? structsOf(Object.fromEntries(members.map(({ name }, at) => [name, columns[at]])), count)
      : join()(columns.map(toArray), count)
}

/** A filter gets the whole of each field that it names. */
const neededFor = ({ projection, filters }: ScanRequest): Projection =>
  projection === 'whole'
    ? projection
    : new Map([...projection, ...filters.flatMap(({ fields }) => fields.map((name) => [name, 'whole'] as const))])

/** A row group cannot be longer in Java or C++. A footer that says so is not believed without its pages. */
const MOST_ROWS = 2 ** 31

/** The fields that are read by column. Nothing, if the codec has to get whole rows. */
export const membersToRead = (
  { row, schema, request }: FileScan,
  group: RowGroup
): ReadonlyArray<Member> | undefined =>
  row.isTuple || group.rows > MOST_ROWS ? undefined : decodedMembers(group, row, schema, neededFor(request))

/** Returns the first row that it leaves to the codec: one near a bad value, or any, if the codec is of a whole row. */
export function* readColumns(
  scan: FileScan,
  group: RowGroup,
  ranges: ReadonlyArray<RowRange>
): Generator<Values, number> {
  const {
    file,
    request: { projection, filters }
  } = scan
  const members = membersToRead(scan, group)
  if (members === undefined) return 0
  const readers = members.map(({ plan }) => fieldReader(file, group, plan))
  const where = (holds: (member: Member) => boolean): ReadonlyArray<number> =>
    members.flatMap((member, at) => (holds(member) ? [at] : []))
  const at = (indices: ReadonlyArray<number>): ReadonlyArray<Member> => indices.map((index) => members[index])
  const checked = where(({ plan }) => hasChecks(plan))
  const built = where(({ name }) => projection === 'whole' || projection.has(name))
  const join = joinOf(at(built))
  const steps = filters.map((filter) => {
    const fields = where(({ name }) => filter.fields.includes(name))
    return { fields, select: selector(at(fields), filter) }
  })
  let all: Int32Array = new Int32Array(0)

  const readBatch = (count: number): Values => {
    let rows = all.length === count ? all : (all = positions(count))
    const columns = members.map((): Values | undefined => undefined)
    const column = (index: number): Values => (columns[index] ??= readers[index].read(count, rows))
    checked.forEach(column)
    for (const { fields, select } of steps) if (rows.length > 0) rows = select(fields.map(column), rows)
    const records =
      rows.length === 0
        ? []
        : join(
            built.map((index) => gather(column(index), rows)),
            rows.length
          )
    readers.forEach(({ places }, index) => columns[index] ?? places.forEach((place) => place.skip(count)))
    return records
  }

  let done = 0
  try {
    // Even to size a batch can convert a dictionary.
    for (const { start, end } of batchesOf(file, group, readers, ranges)) {
      const records = readBatch(end - start)
      done = end
      if (records.length > 0) yield records
    }
  } catch (thrown) {
    if (thrown instanceof RejectedValue) return done
    throw thrown
  }
  return group.rows
}
