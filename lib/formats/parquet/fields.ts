/** Reads the fields of a row group's rows, many rows at a time, as the engine's columns. */
import { REJECTED } from '../../schema/validator.js'
import { Dictionary } from '../../serialization/dictionary.js'
import { Mixture, Numbers, toArray, type Values } from '../../serialization/vector.js'
import { slots } from '../../support/packed.js'
import { assembler, EntryCursor, decodeWith } from './cursor.js'
import type { RowGroup } from './footer.js'
import { codedIn } from './gather.js'
import { ChunkReader, MOST_SHARED, type OpenFile } from './pages.js'
import { type LeafColumn, columnsOf, type ReadPlan, type PlanOf } from './plan.js'
import { reject } from './proof.js'

/** The rows of a group from `start` up to `end`. */
export interface RowRange {
  readonly start: number
  readonly end: number
}

/** A place in one column, which moves by rows. */
type Place = Pick<EntryCursor, 'available' | 'rowsAtOnce' | 'skip' | 'jump' | 'fail'>

export interface FieldReader {
  readonly places: ReadonlyArray<Place>
  /** The field in the next `count` rows. Only those that `wanted` lists need be there. */
  readonly read: (count: number, wanted: Int32Array) => Values
}

/** Gives each row a code: its own if it has a value, and otherwise `absent`. */
const spread = (definitions: Int32Array, codes: Int32Array, absent: number): Int32Array => {
  for (let i = 0, next = 0; i < definitions.length; i++) definitions[i] = definitions[i] === 1 ? codes[next++] : absent
  return definitions
}

/** A column at the top of the schema. Its nulls become one more entry of a dictionary of strings or numbers. */
const flatReader = (chunk: ChunkReader, absent: unknown): FieldReader => {
  let known: { readonly dictionary: Values; readonly entries: ReadonlyArray<unknown> } | undefined
  const read: FieldReader['read'] = (count) => {
    const { definitions, values } = chunk.read(count)
    if (definitions === undefined) return values
    if (absent === REJECTED) reject()
    const [dictionary, codes] = codedIn(values) ?? []
    if (
      codes === undefined ||
      !(Array.isArray(dictionary) || dictionary instanceof Numbers) ||
      dictionary.length > MOST_SHARED
    )
      return new Mixture(definitions, [slots(count - values.length).fill(absent), values])
    if (known?.dictionary !== dictionary) known = { dictionary, entries: [...toArray(dictionary), absent] }
    // `gather` looks it up before the engine sees it.
    return new Dictionary(known.entries as ReadonlyArray<string>, spread(definitions, codes, dictionary.length))
  }
  return { places: [chunk], read }
}

const rowByRow = (
  { batchSize, counts }: OpenFile,
  plan: ReadPlan,
  open: (column: LeafColumn) => ChunkReader
): FieldReader => {
  const cursors = new Map(columnsOf(plan).map((column) => [column, new EntryCursor(open(column), batchSize)]))
  const places = [...cursors.values()]
  const next = assembler(plan, (column) => cursors.get(column) as EntryCursor, counts)
  const read: FieldReader['read'] = (count, wanted) => {
    const values = slots(count)
    for (let i = 0, row = 0; i <= wanted.length; i++) {
      const gap = (i < wanted.length ? wanted[i] : count) - row
      if (gap > 0) for (const place of places) place.skip(gap)
      if (i === wanted.length) break
      counts.row = wanted[i]
      values[wanted[i]] = next()
      row += gap + 1
    }
    return values
  }
  return { places, read }
}

/** Strings that a codec gives back as they are, such as those of a `t.keyof`, are checked once for each dictionary. */
const checking = ({ places, read }: FieldReader, { validate, isPure }: PlanOf<'checked'>): FieldReader => {
  let [entries, areKept] = [[] as ReadonlyArray<string>, false]
  const check = (values: Values): Values => {
    if (isPure && values instanceof Dictionary) {
      if (values.entries !== entries) areKept = (entries = values.entries).every((entry) => validate(entry) === entry)
      if (areKept) return values
    }
    const [raw, decoded] = [toArray(values), slots(values.length)]
    for (let i = 0; i < raw.length; i++) decoded[i] = decodeWith(validate, raw.at(i))
    return decoded
  }
  return { places, read: (count, wanted) => check(read(count, wanted)) }
}

/** A plan that checks anything has to be asked for every row. */
export const fieldReader = (file: OpenFile, group: RowGroup, plan: ReadPlan): FieldReader => {
  const open = (column: LeafColumn): ChunkReader =>
    new ChunkReader(file, group.chunks[column.index], column, group.rows)
  if (plan.kind === 'checked') return checking(fieldReader(file, group, plan.inner), plan)
  if (plan.kind === 'leaf') return flatReader(open(plan.column), undefined)
  if (plan.kind === 'optional' && plan.inner.kind === 'leaf') return flatReader(open(plan.inner.column), plan.absent)
  return rowByRow(file, plan, open)
}

/** Cuts ranges into batches that are small however large or wide the rows are, and brings the readers to the start of each. */
export function* batchesOf(
  { batchSize, counts }: OpenFile,
  { rows, preceding }: RowGroup,
  readers: ReadonlyArray<FieldReader>,
  ranges: ReadonlyArray<RowRange>
): Generator<RowRange, void> {
  const places = readers.flatMap((reader) => reader.places)
  let row = 0
  for (const { start, end } of ranges) {
    if (start > row) for (const place of places) place.skip(start - place.jump(row, start))
    for (row = start; row < end;) {
      let count = Math.min(batchSize, end - row)
      for (const place of places) count = Math.min(count, place.rowsAtOnce(count) || place.fail())
      counts.start(preceding + row)
      yield { start: row, end: (row += count) }
    }
  }
  if (row === rows) for (const place of places) if (place.available() > 0) place.fail()
}
