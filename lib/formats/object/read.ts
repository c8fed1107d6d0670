import { invalidArgument } from '../../algebra/error.js'
import { type CompressionName, writableCompressions } from '../../io/compression/index.js'
import { type Classes, decodePage, encodePage, MalformedPage, type ArrayPage } from '../../serialization/index.js'
import { describe } from '../../support/describe.js'
import { compressedBound, decompress } from '../binary/blocks.js'
import type { SplitReader } from '../binary/split-reader.js'
import { type BlockHead, classesOf, LARGEST_SHARED_PAGE, readBlockHead, readHeader, takeSealed } from './layout.js'
import type { NamedClasses } from './options.js'

/** The records of one block, not yet decoded. */
export interface ObjectBlock {
  readonly records: ReadonlyArray<unknown>
  /** How many records the file has before these. */
  readonly preceding: number
}

const classNamed = (source: SplitReader, known: NamedClasses, name: string): NamedClasses[string] => {
  if (Object.hasOwn(known, name)) return known[name]
  const { path } = source.split.file
  throw invalidArgument(`${path} was saved with the class ${describe(name)}. Name it in the classes option here too.`)
}

const decode = (source: SplitReader, bytes: Uint8Array, classes: Classes): ArrayPage => {
  try {
    return decodePage(bytes, classes)
  } catch (thrown) {
    if (thrown instanceof MalformedPage) source.fail(`a block does not decode: ${thrown.problem}`)
    throw thrown
  }
}

const readRecords = (
  source: SplitReader,
  { count, size }: BlockHead,
  compression: CompressionName | undefined,
  classes: Classes
): ArrayPage['items'] => {
  const { maxRecordBytes } = source
  const limit = count === 1 ? maxRecordBytes : LARGEST_SHARED_PAGE
  if (count > 1 && size > compressedBound(limit)) source.fail('a block is larger than the format allows')
  const stored = takeSealed(
    source,
    source.checkLength(size, compression === undefined ? limit : compressedBound(limit))
  )
  const bytes =
    compression === undefined ? stored : decompress(source, writableCompressions[compression], stored, limit)
  const { items, values } = decode(source, bytes, classes)
  if (items.length !== count || values !== undefined) source.fail('a block does not have the records that it says')
  const isTooLarge = (item: unknown): boolean => encodePage({ items: [item] }, classes).length > maxRecordBytes
  return bytes.length > maxRecordBytes && items.some(isTooLarge) ? source.tooLarge() : items
}

/** The blocks that start inside the split. */
export function* readObjects(source: SplitReader, known: NamedClasses): Generator<ObjectBlock, void> {
  const { compression, sync, classNames } = readHeader(source)
  const classes = classesOf(classNames.map((name) => classNamed(source, known, name)))
  let expected = source.split.start <= source.position ? 0 : undefined
  if (!source.enterSplit(sync)) return
  for (;;) {
    // The first head past the split is checked as well: the next split would skip a bad one.
    const head = readBlockHead(source, sync)
    const { preceding, count } = head
    if (preceding !== (expected ?? preceding)) source.fail('a block is missing, repeated or out of order')
    if (count === 0) break
    if (source.item >= source.end) return
    yield { preceding, records: readRecords(source, head, compression, classes) }
    expected = preceding + count
  }
  source.item = source.position
  if (source.has(1)) source.fail('bytes follow the end of the file', 'Object files cannot be joined: keep them apart.')
}
