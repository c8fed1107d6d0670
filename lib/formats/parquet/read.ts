/** The records of a row group. */
import type { Errors } from 'io-ts'
import { Failure } from '../../algebra/error.js'
import type { ScanRequest } from '../../algebra/scan.js'
import type { Schema } from '../../schema/schema.js'
import { ABSENT } from '../../schema/validator.js'
import type { Column } from '../../serialization/layout.js'
import { toArray, type Values } from '../../serialization/vector.js'
import { describe } from '../../support/describe.js'
import { positions } from '../../support/permute.js'
import { rowNarrower } from '../narrowing.js'
import { rejectionOf } from '../validation.js'
import { adviceOn } from './advice.js'
import { membersToRead, readColumns } from './columnar.js'
import { structOf } from './cursor.js'
import { batchesOf, fieldReader, type RowRange } from './fields.js'
import type { Extent, RowGroup } from './footer.js'
import type { OpenFile } from './pages.js'
import { columnsOf, type PlanOf } from './plan.js'
import { candidateRows } from './skipping.js'

const badRow = (file: string, line: number, row: unknown, errors: Errors): Failure => {
  const { field, problem } = rejectionOf(errors)
  const message = `${file}, row ${line}: ${problem}. ${adviceOn(file, errors)}`
  return new Failure({ _tag: 'BadRow', file, line, field, text: describe(row), message })
}

/** What a task reads of each of its row groups. */
export interface FileScan {
  readonly file: OpenFile
  readonly row: PlanOf<'struct'>
  readonly schema: Schema
  readonly request: ScanRequest
}

function* readRows(
  { file, row, schema, request }: FileScan,
  group: RowGroup,
  ranges: ReadonlyArray<RowRange>
): Generator<Column, void> {
  const readers = row.members.map(({ plan }) => fieldReader(file, group, plan))
  const narrow = rowNarrower(schema, request)
  for (const { start, end } of batchesOf(file, group, readers, ranges)) {
    const all = positions(end - start)
    const columns = readers.map(({ read }) => toArray(read(all.length, all)))
    const records: Array<unknown> = []
    for (let i = 0; i < all.length; i++) {
      const raw = structOf(row.members, row.isTuple, (member) => columns[member].at(i))
      const decoded = schema.codec.decode(raw)
      if (decoded._tag === 'Left') {
        // The rows before it come first: a `take` may need no more.
        yield records
        throw badRow(file.path, group.preceding + start + i + 1, raw, decoded.left)
      }
      const record = narrow(decoded.right)
      if (record !== ABSENT) records.push(record)
    }
    yield records
  }
}

const rangesOf = ({ file, row, schema, request: { condition } }: FileScan, group: RowGroup): ReadonlyArray<RowRange> =>
  condition ? candidateRows(file.reader, group, condition, row, schema) : [{ start: 0, end: group.rows }]

/** The bytes of a group that `readByColumn`, or else `readByRow`, is going to read. */
export const extentsOf = (scan: FileScan, group: RowGroup, isByColumn: boolean): ReadonlyArray<Extent> => {
  const members = (isByColumn ? membersToRead(scan, group) : undefined) ?? scan.row.members
  return members
    .flatMap(({ plan }) => columnsOf(plan))
    .flatMap(({ index }) => {
      const { start, end, offsetIndex = [], columnIndex = [] } = group.chunks[index]
      return [{ start, end }, ...(scan.request.condition ? [offsetIndex, columnIndex].flat() : [])]
    })
}

/** The plain twin of `readByColumn`: the codec decodes each row whole. */
export const readByRow = (scan: FileScan, group: RowGroup): Iterable<Column> =>
  readRows(scan, group, rangesOf(scan, group))

/** What the columns alone cannot decide is read by row, so that the codec itself names a bad value. */
export function* readByColumn(scan: FileScan, group: RowGroup): Generator<Values, void> {
  const ranges = rangesOf(scan, group)
  const done = yield* readColumns(scan, group, ranges)
  const rest = ranges.filter(({ end }) => end > done).map(({ start, end }) => ({ start: Math.max(start, done), end }))
  if (rest.length > 0) yield* readRows(scan, group, rest)
}
