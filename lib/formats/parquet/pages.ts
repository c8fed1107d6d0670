/** Streams one column of one row group. A page is decompressed only when one of its entries is wanted. */
import type { FileReader } from '../../algebra/host.js'
import { crc32 } from '../../io/crc32.js'
import { corrupt } from '../../io/errors.js'
import { type ByteReader, fileBytes } from '../../serialization/bytes.js'
import { Dictionary } from '../../serialization/dictionary.js'
import { allStrings } from '../../serialization/strings.js'
import { range, Selection, slice, toArray, type Values, Vector } from '../../serialization/vector.js'
import { once } from '../../support/once.js'
import { tooLarge } from '../errors.js'
import type { Warn } from '../format.js'
import { lostDigits } from './advice.js'
import { type CompressionCodec, decompressPage } from './compression.js'
import { check, parsing } from './damage.js'
import { ByteArrays, decodePlain, decodeValues, type Stored } from './encodings.js'
import type { Chunk } from './footer.js'
import type { ValueCounts } from './limits.js'
import { type PageHeader, readPageHeader } from './page-header.js'
import { type PageLocation, pageLocations } from './page-index.js'
import type { LeafColumn } from './plan.js'
import { Runs } from './runs.js'
import { sectionsOf } from './sections.js'
import { hasFinerTimes } from './vectors.js'

/** The file that pages are read from. */
export interface OpenFile {
  readonly path: string
  readonly reader: FileReader
  /** The most that a page may take in memory. */
  readonly limit: number
  /** The most rows, or entries of a column, to decode at once. */
  readonly batchSize: number
  readonly counts: ValueCounts
  readonly warn: Warn
}

/** Consecutive entries of a column. Its arrays are used again for the next ones. */
export interface Entries {
  readonly count: number
  /** Left out when every value is there. */
  readonly definitions?: Int32Array
  readonly repetitions?: Int32Array
  /** Without nulls. */
  readonly values: Values
}

/** How far a data page has been decoded. */
interface Decoder {
  readonly definitions?: Runs
  readonly repetitions?: Runs
  /** Into `values`, which are then the dictionary. */
  readonly indices?: Runs
  readonly values: Vector | ReadonlyArray<string>
  next: number
}

/** The most entries of a dictionary that are made all at once. */
export const MOST_SHARED = 2 ** 20

/** About the most bytes of one column that a batch, or a dictionary, brings into the heap. */
const MOST_BYTES = 16 * 1024 * 1024

/** The strings of a dictionary are made once, and shared by its rows. */
const shared = (entries: Vector, size: number): Decoder['values'] => {
  const isSmall = entries.length > 0 && entries.length <= MOST_SHARED && size <= MOST_BYTES
  const all = isSmall && typeof slice(entries, 0, 1)[0] === 'string' ? toArray(entries) : undefined
  return all !== undefined && allStrings(all) ? all : entries
}

const longestOf = ({ starts }: ByteArrays): number => {
  let longest = 0
  for (let i = 1; i < starts.length; i++) longest = Math.max(longest, starts[i] - starts[i - 1])
  return longest
}

const countOf = (levels: Int32Array, level: number): number => {
  let count = 0
  for (let i = 0; i < levels.length; i++) if (levels[i] === level) count++
  return count
}

/** A place in a column chunk. */
export class ChunkReader {
  private readonly source: ByteReader
  private readonly buffers: Array<Int32Array | undefined> = []
  private header: PageHeader | undefined
  private decoder: Decoder | undefined
  private dictionary: () => Decoder['values'] = () => []
  private locations: ReadonlyArray<PageLocation> | undefined
  /** The entries left in this page, and those after it. Past a jump in a list, the second is only the most that it can be. */
  left = 0
  private later: number
  private hasJumped = false
  private bytesPerEntry = 0
  /** Its dictionary may have long entries, of which each row gets a copy. */
  private copiesEntries = false
  private hasWarned = false
  /** The entries of this page that were skipped, and that the decoder has yet to step over. */
  private skipped = 0

  constructor(
    private readonly file: OpenFile,
    private readonly chunk: Chunk,
    readonly column: LeafColumn,
    private readonly rows: number
  ) {
    this.source = fileBytes(chunk.end, file.reader.read)
    this.source.position = chunk.start
    this.later = chunk.count
  }

  /** The entries up to the end of the page, which is 0 only at the end of the chunk. */
  available(): number {
    const { source } = this
    while (this.left === 0 && this.later > 0) {
      source.position = this.header?.end ?? source.position
      if (this.hasJumped && source.remaining === 0) break
      const header = this.parsing(source.position, () => readPageHeader(source, this.later))
      this.header = header
      if (header.count > 0) this.bytesPerEntry = Math.max(this.bytesPerEntry, header.size / header.count)
      if (header.kind === 'dictionary') this.dictionary = this.dictionaryIn(header, this.bodyOf(header))
      if (header.kind !== 'data') continue
      this.later -= this.left = header.count
      this.decoder = undefined
      this.skipped = 0
    }
    return this.left
  }

  /** What is `available`, or less of it where values are long. */
  rowsAtOnce(): number {
    const available = this.available()
    // The size of such a page says little about its values.
    if (available > 0 && this.header?.encoding === 'DELTA_BYTE_ARRAY') this.decoder ??= this.open(this.header)
    if (available > 0 && this.copiesEntries) this.dictionary()
    return Math.min(available, Math.ceil(MOST_BYTES / this.bytesPerEntry))
  }

  /** At most what is `available`. */
  read(count: number): Entries {
    const header = this.header as PageHeader
    const decoder = (this.decoder ??= this.open(header))
    this.left -= count
    return this.parsing(header.offset, () => {
      if (this.skipped > 0) this.catchUp(decoder)
      const { indices, values } = decoder
      const [definitions, repetitions] = [
        decoder.definitions?.read(this.buffer(0, count)),
        decoder.repetitions?.read(this.buffer(1, count))
      ]
      const present = definitions === undefined ? count : countOf(definitions, this.column.definition)
      const codes = indices?.read(this.buffer(2, present))
      return {
        count,
        definitions: present === count ? undefined : definitions,
        repetitions,
        values:
          codes === undefined
            ? range(values, decoder.next, (decoder.next += present))
            : values instanceof Vector
              ? new Selection(values, codes)
              : new Dictionary(values, codes)
      }
    })
  }

  /** Steps over entries, which may span pages. */
  skip(count: number): void {
    for (let left = count, length; left > 0; left -= length) {
      length = Math.min(left, this.available() || this.fail())
      this.left -= length
      this.skipped += length
    }
  }

  /** From one row toward a later one, over whole pages by the offset index. Gives the row that is next. */
  jump(from: number, to: number): number {
    this.locations ??= pageLocations(this.file.reader, this.chunk, this.rows) ?? []
    const page = this.locations.findLast(({ firstRow }) => firstRow <= to)
    if (page === undefined || page.firstRow <= from) return from
    // The dictionary comes before the first page.
    if (this.header === undefined && !this.hasJumped) this.available()
    this.source.position = page.offset
    this.header = undefined
    this.left = 0
    this.later = this.chunk.count - page.firstRow
    this.hasJumped = true
    return page.firstRow
  }

  fail(): never {
    const problem = `the column ${this.column.name} does not hold the rows that the footer states`
    throw corrupt(this.file.path, this.chunk.start, `${problem}. The file is damaged: copy or write it again.`)
  }

  /** Conversions run outside this, so that what a codec's own functions throw is not taken for damage. */
  private parsing<A>(offset: number, work: () => A): A {
    return parsing(this.file.path, offset, `a page of the column ${this.column.name}`, work)
  }

  /** To allocate an array takes as long as to fill it. */
  private buffer(which: number, length: number): Int32Array {
    if ((this.buffers[which]?.length ?? -1) < length) this.buffers[which] = new Int32Array(length)
    return (this.buffers[which] as Int32Array).subarray(0, length)
  }

  private catchUp(decoder: Decoder): void {
    const present = decoder.definitions?.countHighest(this.skipped) ?? this.skipped
    decoder.repetitions?.skip(this.skipped)
    decoder.indices?.skip(present)
    decoder.next += present
    this.skipped = 0
  }

  private bodyOf({ offset, start, end, size, count, crc }: PageHeader): Uint8Array {
    const { path, limit } = this.file
    if (Math.max(end - start, size, 4 * count) > limit) {
      const message = `${path}, byte ${offset}: a page of the column ${this.column.name} needs over ${limit} bytes. Raise maxRecordBytes, unless the file is damaged.`
      throw tooLarge(path, offset, message)
    }
    return this.parsing(offset, () => {
      this.source.position = start
      const body = this.source.take(end - start)
      check(crc === undefined || crc === crc32(body), 'its checksum does not match')
      return body
    })
  }

  private convert(stored: Stored, isCopied = false): Vector {
    const { name, element, dropsDigits, convert } = this.column
    if (dropsDigits && !this.hasWarned && hasFinerTimes(stored, element.unit === 'MICROS' ? 1e3 : 1e6)) {
      this.hasWarned = true
      this.file.warn(lostDigits(name, element))
    }
    if (stored instanceof ByteArrays)
      this.bytesPerEntry = Math.max(
        this.bytesPerEntry,
        isCopied ? longestOf(stored) : stored.bytes.length / (stored.length || 1)
      )
    return convert(stored)
  }

  private dictionaryIn({ offset, size, count }: PageHeader, body: Uint8Array): () => Decoder['values'] {
    const { element } = this.column
    this.copiesEntries =
      element.type === 'BYTE_ARRAY' && (size > MOST_BYTES || count > MOST_SHARED || element.annotation !== 'STRING')
    return once(() =>
      shared(
        this.convert(
          this.parsing(offset, () =>
            decodePlain(decompressPage(this.chunk.codec as CompressionCodec, body, size), element, count)
          ),
          this.copiesEntries
        ),
        size
      )
    )
  }

  private open(header: PageHeader): Decoder {
    const { offset, count, encoding } = header
    const { element, definition, repetition } = this.column
    const [repetitions, definitions, bytes] = this.parsing(offset, () =>
      sectionsOf(header, this.bodyOf(header), this.column, this.chunk.codec as CompressionCodec)
    )
    const levels = (section: Uint8Array, highest: number): Runs | undefined =>
      highest === 0 ? undefined : new Runs(section, 32 - Math.clz32(highest), highest)
    const present = this.parsing(offset, () => levels(definitions, definition)?.countHighest(count) ?? count)
    const dictionary = present > 0 && encoding?.endsWith('_DICTIONARY') === true ? this.dictionary() : undefined
    return {
      definitions: present === count ? undefined : levels(definitions, definition),
      repetitions: levels(repetitions, repetition),
      indices: dictionary && this.parsing(offset, () => new Runs(bytes.subarray(1), bytes[0], dictionary.length - 1)),
      values: dictionary ?? this.convert(this.parsing(offset, () => decodeValues(bytes, encoding, element, present))),
      next: 0
    }
  }
}
