/** hyparquet-writer encodes one row group at a time, and at the end a footer for all of them. */
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js'
import { ParquetWriter } from 'hyparquet-writer/src/parquet-writer.js'
import { invalidArgument } from '../../algebra/error.js'
import type { FileWriter } from '../../algebra/host.js'
import { describe } from '../../support/describe.js'
import { isInstance, isObject } from '../../support/realm.js'
import type { Piece, RowWriting, Writing } from '../format.js'
import { encodeWith, hasFields } from '../text/elements.js'
import { codecs, compressors } from './compression.js'
import { MAGIC } from './footer.js'
import { fieldsOf, type Layout, structLayout, type Tally } from './layout.js'
import type { SaveAsParquetFileOptions } from './options.js'
import { type Field, shapeOf } from './shape.js'

/** In the version of hyparquet that the writer uses. */
export type RowGroup = ParquetWriter['row_groups'][number]

/** The options of a save, as its tasks get them. */
export interface WriteOptions extends SaveAsParquetFileOptions<never> {
  /** The records have been through the codec already. */
  readonly isEncoded?: boolean
}

const GROUP_ROWS = 1 << 17
const GROUP_BYTES = 32 * 1024 * 1024
const PAUSE_ROWS = 4096
const LONGEST_BOUND = 4096

/** The bytes that start a file. */
export const head = (): Uint8Array => new TextEncoder().encode(MAGIC)

interface RowLayout extends Layout {
  readonly fields: ReadonlyArray<Field>
}

/** Throws an `InvalidArgument` for a codec that gives no schema. */
export const rowLayout = ({ codec, partitionBy = [] }: WriteOptions): RowLayout => {
  const shape = shapeOf(codec)
  const all = shape.isOpen === true ? undefined : fieldsOf(shape)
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

const newWriter = (layout: Layout, { compression = 'snappy' }: WriteOptions): readonly [ParquetWriter, ByteWriter] => {
  const writer = new ByteWriter()
  return [new ParquetWriter({ writer, schema: [...layout.elements], codec: codecs[compression], compressors }), writer]
}

type Statistics = NonNullable<RowGroup['columns'][number]['meta_data']>['statistics']

const isLong = (bound: unknown): boolean =>
  (typeof bound === 'string' || isInstance(bound, Uint8Array)) && bound.length > LONGEST_BOUND

/** Statistics are held until the footer is written, so with whole values in them memory would grow with the file. */
const withoutLongBounds = (statistics: Statistics): Statistics =>
  isLong(statistics?.min_value) || isLong(statistics?.max_value) ? { null_count: statistics?.null_count } : statistics

const moved = (group: RowGroup, by: number): RowGroup => ({
  ...group,
  columns: group.columns.map(({ meta_data: meta, file_offset: offset }) => ({
    file_offset: offset + BigInt(by),
    meta_data: meta && {
      ...meta,
      statistics: withoutLongBounds(meta.statistics),
      data_page_offset: meta.data_page_offset + BigInt(by),
      dictionary_page_offset: meta.dictionary_page_offset && meta.dictionary_page_offset + BigInt(by)
    }
  }))
})

/** Writes row groups, and gives their metadata with the offsets that they have straight after a file's head. */
export function* writeGroups(
  records: Iterable<unknown>,
  options: WriteOptions,
  write: FileWriter['write']
): Writing<ReadonlyArray<RowGroup>> {
  const layout = rowLayout(options)
  const encode = encodeWith(options.codec)
  const groups: Array<RowGroup> = []
  let columns = layout.fields.map((): Array<unknown> => [])
  let tally: Tally = { bytes: 0, hasNegativeZero: false }
  let size = 0
  const flush = (): void => {
    const [parquet, bytes] = newWriter(layout, options)
    const encoding = tally.hasNegativeZero ? ('PLAIN' as const) : undefined
    const columnData = layout.fields.map(({ name }, i) => ({ name, data: columns[i], encoding, offsetIndex: false }))
    void parquet.write({ columnData, rowGroupSize: GROUP_ROWS })
    groups.push(moved(parquet.row_groups[0], size))
    write(bytes.getBytes().subarray(MAGIC.length))
    size += bytes.offset - MAGIC.length
    columns = columns.map(() => [])
    tally = { bytes: 0, hasNegativeZero: false }
  }
  for (const record of records) {
    const encoded = options.isEncoded === true ? record : encode(record as never)
    const row = layout.store(encoded, tally) as Readonly<Record<string, unknown>>
    for (let i = 0; i < columns.length; i++) columns[i].push(row[layout.fields[i].name])
    if (columns[0].length === GROUP_ROWS || tally.bytes >= GROUP_BYTES) flush()
    if (columns[0].length % PAUSE_ROWS === 0) yield
  }
  if (columns[0].length > 0) flush()
  return groups
}

/** The footer of a file that holds these pieces, in their order. */
export const tail = (pieces: ReadonlyArray<Piece<ReadonlyArray<RowGroup>>>, options: WriteOptions): Uint8Array => {
  const [parquet, bytes] = newWriter(rowLayout(options), options)
  let before = 0
  for (const { summary, size } of pieces) {
    for (const group of summary) {
      parquet.row_groups.push(moved(group, before))
      parquet.num_rows += group.num_rows
    }
    before += size
  }
  void parquet.finish()
  return bytes.getBytes().subarray(MAGIC.length)
}

/** For `partitionBy`: rows are encoded before they are sorted, and keep only the codec's fields. */
export const rowWriting = (options: WriteOptions): RowWriting<WriteOptions> => {
  const names = (shapeOf(options.codec).fields ?? []).map(({ name }) => name)
  const encode = encodeWith(options.codec)
  const toRow = (element: unknown): unknown => {
    const row = encode(element as never)
    return isObject(row) && hasFields(row)
      ? Object.fromEntries(names.map((name) => [name, Reflect.get(row, name)]))
      : row
  }
  return { toRow, options: { ...options, isEncoded: true } }
}
