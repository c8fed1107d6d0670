/** A task holds one row group at a time. The footer for all of them comes at the end, perhaps from the driver. */
import { invalidArgument } from '../../algebra/error.js'
import type { FileWriter } from '../../algebra/host.js'
import { schemaOf } from '../../schema/read.js'
import { type Field, partsOf, type Schema } from '../../schema/schema.js'
import { shapeOf } from '../../schema/shape.js'
import { describe } from '../../support/describe.js'
import { watchingDates } from '../codecs/time-of-day.js'
import { plainRow, rowEncoder } from '../elements.js'
import type { Piece, Warn, Writing } from '../format.js'
import { MAGIC } from './footer.js'
import { encodeFooter, encodeGroup, type FieldValues, moved, type WrittenGroup } from './hyparquet.js'
import { savedFields, type StructLayout, structLayout } from './layout.js'
import type { SaveAsParquetFileOptions } from './options.js'
import type { Tally } from './scalar-layout.js'

/** The options of a save, as its tasks get them. */
export interface WriteOptions extends SaveAsParquetFileOptions<never> {
  /** The records have been through the codec already. */
  readonly isEncoded?: boolean
}

const GROUP_ROWS = 1 << 17
const GROUP_BYTES = 32 * 1024 * 1024
const PAUSE_ROWS = 4096

/** The bytes that start a file. */
export const head = (): Uint8Array => new TextEncoder().encode(MAGIC)

interface RowLayout extends StructLayout {
  readonly fields: ReadonlyArray<Field>
}

/** Throws an `InvalidArgument` for a codec that gives no schema. */
export const rowLayout = ({ codec, partitionBy = [] }: WriteOptions): RowLayout => {
  const shape = shapeOf(schemaOf(codec))
  const all = shape.isOpen ? undefined : savedFields(shape)
  if (all === undefined)
    throw invalidArgument(`the codec has to be that of a whole row, such as a t.type, but is ${codec.name}.`)
  const unknown = partitionBy.find((column) => shape.fields?.some(({ name }) => name === column) !== true)
  if (unknown !== undefined)
    throw invalidArgument(`partitionBy names ${describe(unknown)}, which is not a field of the codec.`)
  const fields = all.filter(({ name }) => !partitionBy.includes(name))
  if (fields.length === 0 && all.length > 0)
    throw invalidArgument('partitionBy has to leave at least one column for the files.')
  return { ...structLayout('schema', '', fields, shape.fields === undefined), fields }
}

/** What a task has written. */
export type Written = ReadonlyArray<WrittenGroup>

/** Whether a codec of the user's has a part in the encoding. Layouts take the values of all others as they are. */
const needsEncoding = (schema: Schema): boolean =>
  schema.kind === 'custom' || schema.kind === 'recursive' || partsOf(schema).some(needsEncoding)

/** Writes row groups, and gives their metadata with the offsets that they have straight after a file's head. */
export function* writeGroups(
  records: Iterable<unknown>,
  options: WriteOptions,
  write: FileWriter['write'],
  warn: Warn
): Writing<Written> {
  const [layout, schema] = [rowLayout(options), schemaOf(options.codec)]
  const encode =
    options.isEncoded === true
      ? plainRow
      : needsEncoding(schema)
        ? rowEncoder(options.codec, warn)
        : watchingDates(plainRow, schema, warn)
  const groups: Array<WrittenGroup> = []
  const empty = (): ReadonlyArray<FieldValues> => layout.members.map((member) => ({ layout: member, data: [] }))
  const tally: Tally = { bytes: 0, hasNegativeZero: false }
  let columns = empty()
  let size = 0
  const flush = (): void => {
    const [group, bytes] = encodeGroup(columns, tally, options.compression)
    groups.push(moved(group, BigInt(size)))
    write(bytes)
    size += bytes.length
    columns = empty()
    Object.assign(tally, { bytes: 0, hasNegativeZero: false })
  }
  for (const record of records) {
    const row = layout.store(encode(record), tally) as Readonly<Record<string, unknown>>
    for (let i = 0; i < columns.length; i++) columns[i].data.push(row[layout.fields[i].name])
    if (columns[0].data.length === GROUP_ROWS || tally.bytes >= GROUP_BYTES) flush()
    if (columns[0].data.length % PAUSE_ROWS === 0) yield
  }
  if (columns[0].data.length > 0) flush()
  return groups
}

/** The page index and the footer of a file that holds these pieces, in their order. */
export const tail = (pieces: ReadonlyArray<Piece<Written>>, options: WriteOptions): Uint8Array => {
  let end = 0
  const groups = pieces.flatMap(({ summary, size }) => {
    const start = BigInt((end += size) - size)
    return summary.map((group) => moved(group, start))
  })
  return encodeFooter(rowLayout(options).elements, groups, end)
}
