import { invalidData } from '../../algebra/error.js'
import type { FileWriter } from '../../algebra/host.js'
import { compressBlock } from '../../io/compression/blocks.js'
import { writableCompressions } from '../../io/compression/index.js'
import { encodePage } from '../../serialization/index.js'
import { newSync } from '../binary/sync.js'
import type { Writing } from '../format.js'
import { classesOf, encodeBlockHead, encodeHeader, LARGEST_SHARED_PAGE, sealed } from './layout.js'
import type { ObjectSettings } from './options.js'

const PAGE_BYTES = 1 << 17
const MOST_RECORDS = 1 << 13

/** The highest `maxRecordBytes`: nothing is written that cannot be read. */
const LARGEST_RECORD = 500 * 1024 * 1024

/** Writes one file, in pages of about equal size. */
export function* writeObjects(
  records: Iterable<unknown>,
  format: ObjectSettings,
  write: FileWriter['write']
): Writing<void> {
  const { compression } = format
  const classes = classesOf(Object.values(format.classes))
  const sync = newSync()
  let preceding = 0

  /** Gives the size of the records. */
  const writeBlocks = (items: ReadonlyArray<unknown>): number => {
    const page = encodePage({ items }, classes)
    if (page.length > LARGEST_SHARED_PAGE && items.length > 1) {
      const middle = items.length >> 1
      return writeBlocks(items.slice(0, middle)) + writeBlocks(items.slice(middle))
    }
    if (page.length > LARGEST_RECORD) {
      throw invalidData(`a record takes over ${LARGEST_RECORD} bytes. Cut it into several records.`)
    }
    const stored = compression === undefined ? page : compressBlock(writableCompressions[compression], page)
    write(encodeBlockHead(sync, { preceding, count: items.length, size: stored.length }))
    write(sealed(stored))
    preceding += items.length
    return page.length
  }

  write(encodeHeader({ compression, sync, classNames: Object.keys(format.classes) }))
  // The size of a record is known only once it is encoded, so each page tells how many to gather for the next.
  let wanted = 4
  let items: Array<unknown> = []
  for (const record of records) {
    if (items.push(record) < wanted) continue
    wanted = Math.min(Math.ceil((wanted * PAGE_BYTES) / writeBlocks(items)), 16 * wanted, MOST_RECORDS)
    items = []
    yield
  }
  if (items.length > 0) writeBlocks(items)
  write(encodeBlockHead(sync, { preceding, count: 0, size: 0 }))
}
