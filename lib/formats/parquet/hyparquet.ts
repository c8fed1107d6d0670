/**
 * All use of hyparquet-writer. Its API writes a file in one place, and tasks write ours between them. So this goes by
 * fields that it does not document: `row_groups`, `pendingIndexes`, `num_rows` and the `offset` of its bytes.
 */
import { ByteWriter, ParquetWriter } from 'hyparquet-writer'
import { isInstance } from '../../support/realm.js'
import { codecs, compressors } from './compression.js'
import { MAGIC } from './footer.js'
import type { Layout } from './layout.js'
import { asBits, type Floats, hasNegativeZero } from './negative-zero.js'
import type { Tally } from './scalar-layout.js'

/** A node of the schema, as the writer takes it. */
export type SchemaElement = ParquetWriter['schema'][number]

type RowGroup = ParquetWriter['row_groups'][number]
type PageIndex = Pick<ParquetWriter['pendingIndexes'][number], 'columnIndex' | 'offsetIndex'>

/** What the end of the file has to say about a row group, and about the pages of each of its columns. */
export interface WrittenGroup {
  readonly group: RowGroup
  readonly indexes: ReadonlyArray<PageIndex>
}

/** Readers skip whole pages, and the index of all pages is held until the file ends. */
const PAGE_BYTES = 256 * 1024
const LONGEST_BOUND = 4096

/** A writer, and the bytes that it writes. They start with a file's head. */
const newWriter = (
  elements: ReadonlyArray<SchemaElement>,
  compression: keyof typeof codecs = 'snappy'
): readonly [ParquetWriter, ByteWriter] => {
  const writer = new ByteWriter()
  return [new ParquetWriter({ writer, schema: [...elements], codec: codecs[compression], compressors }), writer]
}

type Statistics = NonNullable<RowGroup['columns'][number]['meta_data']>['statistics'] & { readonly nan_count?: bigint }

const isLong = (bound: unknown): boolean =>
  (typeof bound === 'string' || isInstance(bound, Uint8Array)) && bound.length > LONGEST_BOUND

/**
 * Bounds leave NaN out, and DuckDB and pyarrow would then filter its rows out too. Long bounds are held until the footer
 * is written, so memory would grow with the file.
 */
const hasUsableBounds = ({ min_value: min, max_value: max, nan_count: nans = 0n }: Statistics): boolean =>
  nans === 0n && !isLong(min) && !isLong(max)

/** The format wants a zero at either end to take in both zeros. */
const boundsOf = ({ min, max, nans }: Floats): Statistics => ({
  min_value: min === 0 ? -0 : min,
  max_value: max === 0 ? 0 : max,
  nan_count: BigInt(nans)
})

/** The values of one field of a row group's rows. */
export interface FieldValues {
  readonly layout: Layout
  readonly data: Array<unknown>
}

/** Corrects what the writer's metadata would get wrong. The offsets are those straight after a file's head. */
export const encodeGroup = (
  fields: ReadonlyArray<FieldValues>,
  tally: Tally,
  compression?: keyof typeof codecs
): readonly [WrittenGroup, Uint8Array] => {
  const isLeaf = ({ type }: SchemaElement): boolean => type !== undefined
  const encoded = fields.map(({ layout: { elements }, data }) =>
    tally.hasNegativeZero && hasNegativeZero(data)
      ? asBits(elements, data)
      : { elements, data, floats: elements.filter(isLeaf).map(() => undefined) }
  )
  const all = encoded.flatMap(({ elements }) => elements)
  const [parquet, bytes] = newWriter([{ name: 'schema', num_children: fields.length }, ...all], compression)
  const columnData = encoded.map(({ elements: [{ name }], data }) => ({ name, data, columnIndex: true }))
  void parquet.write({ columnData, rowGroupSize: fields[0].data.length, pageSize: PAGE_BYTES })
  const [leaves, floats] = [all.filter(isLeaf), encoded.flatMap((field) => field.floats)]
  const indexes = parquet.pendingIndexes.map(({ chunk: { meta_data: meta }, columnIndex, offsetIndex }, i) => {
    if (meta?.statistics === undefined) return { columnIndex, offsetIndex }
    const column = floats[i]
    if (column) Object.assign(meta, { type: column.type, statistics: { ...meta.statistics, ...boundsOf(column) } })
    // Intervals have no order.
    const isBounded =
      hasUsableBounds(meta.statistics) &&
      leaves[i].converted_type !== 'INTERVAL' &&
      (column === undefined || column.min <= column.max)
    if (!isBounded) meta.statistics = { ...meta.statistics, min_value: undefined, max_value: undefined }
    return isBounded && column === undefined ? { columnIndex, offsetIndex } : { offsetIndex }
  })
  return [{ group: parquet.row_groups[0], indexes }, bytes.getBytes().subarray(MAGIC.length)]
}

/** A group that stands so many bytes later in the file. */
export const moved = ({ group, indexes }: WrittenGroup, by: bigint): WrittenGroup => ({
  group: {
    ...group,
    columns: group.columns.map(({ meta_data: meta, file_offset: offset }) => ({
      file_offset: offset + by,
      meta_data: meta && {
        ...meta,
        data_page_offset: meta.data_page_offset + by,
        dictionary_page_offset: meta.dictionary_page_offset && meta.dictionary_page_offset + by
      }
    }))
  },
  indexes: indexes.map(({ columnIndex, offsetIndex }) => ({
    columnIndex,
    offsetIndex: offsetIndex && {
      page_locations: offsetIndex.page_locations.map((page) => ({ ...page, offset: page.offset + by }))
    }
  }))
})

/** Older readers go by the converted type. With it, the writer of a row group would put the text in quotes. */
const inFooter = (element: SchemaElement): SchemaElement =>
  element.logical_type?.type === 'JSON' ? { ...element, converted_type: 'JSON' } : element

/** The page index and the footer of a file whose groups take `size` bytes. */
export const encodeFooter = (
  elements: ReadonlyArray<SchemaElement>,
  groups: ReadonlyArray<WrittenGroup>,
  size: number
): Uint8Array => {
  const [parquet, bytes] = newWriter(elements.map(inFooter))
  for (const { group, indexes } of groups) {
    parquet.row_groups.push(group)
    indexes.forEach((index, i) => parquet.pendingIndexes.push({ ...index, chunk: group.columns[i] }))
    parquet.num_rows += group.num_rows
  }
  // The writer takes the offsets of the indexes from its own position.
  bytes.offset += size
  void parquet.finish()
  return bytes.getBytes().subarray(MAGIC.length)
}
