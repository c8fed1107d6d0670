/**
 * All that one task wrote, as one piece of shared memory: the number of pages, an entry for each page in the order of
 * their blocks, and the bytes of the pages that are not in the block file. It never changes once it is made.
 */
import { firstIndexWhere } from '../../support/search.js'
import { append, type BlockFile, readAt } from './block-file.js'

export type Segment = SharedArrayBuffer

/** The fields of an entry. Each is a double. */
const [BLOCK, POSITION, LENGTH, CHECKSUM, FIELDS] = [0, 1, 2, 3, 4]

/** In place of a checksum. Only the disk can lose or change a page. */
const IN_MEMORY = -1

const checksumOf = (bytes: Uint8Array): number => process.getBuiltinModule('node:zlib').crc32(bytes)

const entriesOf = (segment: Segment): Float64Array =>
  new Float64Array(segment, 8, new Float64Array(segment, 0, 1)[0] * FIELDS)

/** The offset of the first entry that is not of an earlier block. */
const seek = (entries: Float64Array, block: number): number =>
  FIELDS * firstIndexWhere(entries.length / FIELDS, (i) => entries[i * FIELDS + BLOCK] >= block)

export const hasBlock = (segment: Segment, block: number): boolean => {
  const entries = entriesOf(segment)
  return entries[seek(entries, block) + BLOCK] === block
}

/** The encoded pages of a block, with `undefined` for one that is lost or corrupt. */
export function* pagesOf(segment: Segment, block: number, file: BlockFile): Iterable<Uint8Array | undefined> {
  const entries = entriesOf(segment)
  for (let at = seek(entries, block); entries[at + BLOCK] === block; at += FIELDS) {
    const [position, length, checksum] = [entries[at + POSITION], entries[at + LENGTH], entries[at + CHECKSUM]]
    if (checksum === IN_MEMORY) {
      yield new Uint8Array(segment, position, length)
    } else {
      const bytes = readAt(file, position, length)
      yield bytes !== undefined && checksumOf(bytes) === checksum ? bytes : undefined
    }
  }
}

type Written = { readonly block: number } & (
  { readonly bytes: Uint8Array } | { readonly position: number; readonly length: number; readonly checksum: number }
)

export class SegmentWriter {
  private readonly pages: Array<Written> = []
  private held = 0

  constructor(
    private readonly room: number,
    private readonly file: BlockFile
  ) {}

  write(block: number, bytes: Uint8Array): void {
    if (this.held + bytes.length <= this.room) {
      this.held += bytes.length
      this.pages.push({ block, bytes })
    } else {
      this.pages.push({ block, position: append(this.file, bytes), length: bytes.length, checksum: checksumOf(bytes) })
    }
  }

  finish(): Segment {
    const pages = this.pages.sort((a, b) => a.block - b.block)
    let end = 8 * (1 + pages.length * FIELDS)
    const segment = new SharedArrayBuffer(end + this.held)
    new Float64Array(segment, 0, 1)[0] = pages.length
    const [entries, memory] = [entriesOf(segment), new Uint8Array(segment)]
    pages.forEach((page, i) => {
      if ('bytes' in page) {
        entries.set([page.block, end, page.bytes.length, IN_MEMORY], i * FIELDS)
        memory.set(page.bytes, end)
        end += page.bytes.length
      } else {
        entries.set([page.block, page.position, page.length, page.checksum], i * FIELDS)
      }
    })
    return segment
  }
}
