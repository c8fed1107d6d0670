/** The end of a Parquet file: its schema, and where each column of each row group is. */
import type { FileReader, FileSystem } from '../../algebra/host.js'
import { corrupt } from '../../io/errors.js'
import { readAt } from '../../io/files.js'
import type { ListedFile } from '../../io/listing.js'
import { reading } from '../../io/open.js'
import { type ByteReader, fileBytes } from '../../serialization/bytes.js'
import { viewOf } from '../../support/bytes.js'
import { type Limits, limitsOf } from '../limits.js'
import { durationUnits } from './arrow.js'
import { isJulian } from './calendar.js'
import { rowTypeOf } from './column-types.js'
import { CODECS, type CompressionCodec, requireCodec } from './compression.js'
import { check, isCount, parsing } from './damage.js'
import { asText, type Element, elementOf, TYPES } from './elements.js'
import { nestsDeeper, pastLimit } from './limits.js'
import { scalarOf } from './scalars.js'
import { type Statistics, statisticsOf } from './statistics.js'
import { asArray, asEnum, asNumber, readStruct, type Spend, type Struct, structsAt } from './thrift.js'

/** Starts and ends a Parquet file. */
export const MAGIC = 'PAR1'
const TAIL_BYTES = 8

/** Some bytes of the file. */
export interface Extent {
  readonly start: number
  readonly end: number
}

/** One column of one row group. */
export interface Chunk extends Extent {
  readonly codec: CompressionCodec | undefined
  /** With nulls and empty lists. */
  readonly count: number
  readonly statistics: Statistics
  /** The page index: where each page is, and the statistics of each. */
  readonly offsetIndex?: Extent
  readonly columnIndex?: Extent
  /** Why its pages cannot be read, although the file is sound. */
  readonly obstacle?: 'encrypted' | 'elsewhere'
}

/** Consecutive rows, stored column by column. */
export interface RowGroup {
  /** How many rows the file has before it. */
  readonly preceding: number
  readonly rows: number
  readonly bytes: number
  /** By the position of the column. A split has only those that its codec names. */
  readonly chunks: Readonly<Record<number, Chunk>>
}

/** What is needed of a footer, as plain data. */
export interface Footer {
  readonly elements: ReadonlyArray<Element>
  readonly groups: ReadonlyArray<RowGroup>
}

const extentOf = (offset: unknown, length: unknown, limit: number): Extent | undefined => {
  const [start, size] = [asNumber(offset), asNumber(length)]
  return isCount(start, limit) && isCount(size, limit - start) ? { start, end: start + size } : undefined
}

/** Before version 1.2.9, parquet-mr left the header of a dictionary out of its column's size (PARQUET-816). */
const UNDERSTATES_SIZES = /^parquet-mr(?: version (?:0\.|1\.[01]\.|1\.2\.[0-8]\b)|$| \(build)/
const LONGEST_DICTIONARY_HEADER = 100

/** From a `ColumnChunk`. It may be `slack` bytes longer than it says. */
const chunkOf = (fields: Struct, element: Element, rows: number, limit: number, slack: number): Chunk => {
  const meta = asArray(fields[3])
  const obstacle =
    fields[8] !== undefined || fields[9] !== undefined
      ? 'encrypted'
      : asText(fields[1]) === ''
        ? undefined
        : 'elsewhere'
  if (obstacle !== undefined) return { start: 0, end: 0, codec: undefined, count: rows, statistics: {}, obstacle }
  check(asEnum(TYPES, meta[1]) === element.type, 'a row group does not fit the schema')
  const [size, data, dictionary] = [meta[7], meta[9], meta[11]].map(asNumber)
  // Writers put 0 for an offset that there is none of, and some the offset of an earlier column's dictionary.
  const hasDictionary =
    dictionary >= MAGIC.length && (data === 0 || (dictionary < data && data < dictionary + size + slack))
  const [extent, count] = [extentOf(hasDictionary ? dictionary : data, size, limit), asNumber(meta[5])]
  if (extent === undefined) throw new Error('a column lies outside the file')
  check(count >= rows, 'a column has fewer values than there are rows')
  return {
    start: extent.start,
    end: Math.min(extent.end + slack, limit),
    codec: asEnum(CODECS, meta[4]),
    count,
    statistics: statisticsOf(element, asArray(meta[12]), asArray(meta[16])),
    offsetIndex: extentOf(fields[4], fields[5], limit),
    columnIndex: extentOf(fields[6], fields[7], limit)
  }
}

const isLeaf = (element: Element, i: number): boolean => i > 0 && !(element.children > 0)

/** The nodes of the schema, with what the rest of the footer says about them. */
const elementsOf = (footer: Struct): ReadonlyArray<Element> => {
  const notes = new Map(asArray(footer[5]).map((note) => [asText(asArray(note)[1]), asText(asArray(note)[2])]))
  // Before it took Arrow's name, this writer compared decimals of bytes wrongly (PARQUET-1655).
  const misordersDecimals = asText(footer[6]).startsWith('parquet-cpp version')
  const isByDuckdb = asText(footer[6]).startsWith('DuckDB')
  const elements = asArray(footer[2]).map((fields) => elementOf(asArray(fields)))
  const durations = durationUnits(notes.get('ARROW:schema'), elements.filter(isLeaf).length)
  let column = -1
  return elements.map((element, i) => {
    if (!isLeaf(element, i)) return element
    const hasTypeOrder = asArray(asArray(footer[7])[++column])[1] !== undefined
    const isOrdered = hasTypeOrder && !(misordersDecimals && element.annotation === 'DECIMAL')
    const duration = element.type === 'INT64' && element.unit === undefined ? durations[column] : undefined
    return { ...element, isOrdered, isJulian: isJulian(element, notes), isByDuckdb, duration }
  })
}

/** About what is kept in memory of a node of the schema, with its reader, and of a row group or one of its columns. */
const [ELEMENT_BYTES, CHUNK_BYTES] = [4096, 400]

/** The lists that are read one struct at a time. */
const [ROW_GROUPS, COLUMNS] = [4, 1]

/** From a `FileMetaData`, which starts where the source is. */
const parseFooter = (path: string, source: ByteReader, { footerBytes, nesting }: Required<Limits>): Footer => {
  const limit = source.position
  let spent = 0
  const spend: Spend = (bytes) => {
    if ((spent += bytes) <= footerBytes) return
    throw pastLimit(path, limit, `the footer needs over ${footerBytes} bytes of memory`, 'footerBytes')
  }
  spend(source.remaining)
  // It is gone through twice, and fetched once.
  source.has(source.remaining)
  const footer = readStruct(source, spend, ROW_GROUPS)
  spend(ELEMENT_BYTES * asArray(footer[2]).length)
  const elements = elementsOf(footer)
  if (nestsDeeper(elements, nesting))
    throw pastLimit(path, limit, `the columns are nested over ${nesting} deep`, 'nesting')
  // Both throw for a schema that makes no sense.
  rowTypeOf(elements)
  const leaves = elements.filter(isLeaf)
  leaves.forEach(scalarOf)
  const slack = UNDERSTATES_SIZES.test(asText(footer[6])) ? LONGEST_DICTIONARY_HEADER : 0
  const groups: Array<RowGroup> = []
  let [preceding, kept] = [0, spent]
  /** Thrift's values are let go, and so many bytes stay. */
  const keep = (bytes: number): void => {
    spent = kept
    spend(bytes)
    kept = spent
  }
  for (const group of structsAt(source, footer[ROW_GROUPS], spend, COLUMNS)) {
    const [chunks, rows] = [Array.of<Chunk>(), asNumber(group[3])]
    keep(CHUNK_BYTES)
    if (rows === 0) continue
    for (const column of structsAt(source, group[COLUMNS], spend)) {
      check(chunks.length < leaves.length, 'a row group does not fit the schema')
      const chunk = chunkOf(column, leaves[chunks.length], rows, limit, slack)
      const { levels = [], bounds = [] } = chunk.statistics
      keep(CHUNK_BYTES + 8 * levels.length + bounds.join('').length)
      chunks.push(chunk)
    }
    check(
      isCount(rows, Infinity) && chunks.length === leaves.length && leaves.length > 0,
      'a row group does not fit the schema'
    )
    const bytes = chunks.reduce((sum, { start, end }) => sum + end - start, 0)
    groups.push({ preceding: (preceding += rows) - rows, rows, bytes, chunks })
  }
  // Some writers leave the count at 0.
  check(preceding === footer[3] || footer[3] === 0, 'the row groups do not add up to the count of rows')
  return { elements, groups }
}

const DECRYPT = 'Read it with a tool that has its keys, such as pyarrow or Spark, and save it again with no encryption.'

/** Throws for a column that no codec can read. */
export const requireReadable = (path: string, name: string, { obstacle, codec }: Chunk): void => {
  if (obstacle === 'encrypted')
    throw corrupt(
      path,
      0,
      `the column ${name} is encrypted. ${DECRYPT} Its other columns may be readable: leave this one out of the codec.`
    )
  if (obstacle === 'elsewhere')
    throw corrupt(
      path,
      0,
      'this is a summary of other Parquet files, and holds no rows. Read the folder of those files.'
    )
  requireCodec(path, codec)
}

const notParquet = ({ path, size }: ListedFile, head: string, tail: string): Error => {
  if (tail === 'PARE') return corrupt(path, size, `this Parquet file is encrypted. ${DECRYPT}`)
  return MAGIC.startsWith(head)
    ? corrupt(path, size, 'this Parquet file has no footer. It is truncated, or is still being written.')
    : corrupt(path, 0, 'this is not a Parquet file. Check the path, or use the reader for its format.')
}

const footerIn = (file: ListedFile, reader: FileReader, limits: Required<Limits>): Footer => {
  const end = file.size - TAIL_BYTES
  const tail = readAt(reader, Math.max(end, 0), TAIL_BYTES)
  const mark = String.fromCharCode(...tail.subarray(4))
  if (mark !== MAGIC) throw notParquet(file, String.fromCharCode(...readAt(reader, 0, MAGIC.length)), mark)
  return parsing(file.path, end, 'the footer', () => {
    const length = viewOf(tail).getUint32(0, true)
    check(length <= end - MAGIC.length, 'it is longer than the file')
    const source = fileBytes(end, reader.read)
    source.position = end - length
    return parseFooter(file.path, source, limits)
  })
}

/** Throws a `CorruptFile` unless every size in the footer fits the file, and a `RecordTooLarge` past a limit. */
export const readFooter = (fileSystem: FileSystem, file: ListedFile, limits = limitsOf({})): Footer =>
  [...reading(fileSystem, file, (reader) => [footerIn(file, reader, limits)])][0]
