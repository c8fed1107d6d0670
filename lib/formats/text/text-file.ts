/** A text file that is open: its bytes with any compression undone, its encoding and its line numbers. */
import { Failure } from '../../algebra/error.js'
import type { FileReader, FileSystem } from '../../algebra/host.js'
import { decompressing, isCompressed } from '../../io/compression/index.js'
import type { ListedFile } from '../../io/listing.js'
import { reading } from '../../io/open.js'
import { DEFAULT_MAX_RECORD_BYTES } from '../options.js'
import { type Charset, detectCharset, firstInvalidByte } from './charset.js'
import { countBreaks } from './framing.js'
import type { TextFileOptions } from './options.js'

/** A CSV cell keeps alive the text that it was cut from, so that text stays modest. */
const CHUNK_BYTES = 64 * 1024

const HEAD_BYTES = 1024

export interface TextFile {
  readonly path: string
  readonly charset: Charset
  /** The offset after any byte-order mark. */
  readonly origin: number
  readonly compressed: boolean
  readonly maxRecordBytes: number
  /** How much to read at a time. */
  readonly chunkBytes: number
  /** Fills the buffer unless the text ends. */
  readonly read: FileReader['read']
  readonly lineAt: (offset: number) => number
}

interface LineCount {
  readonly offset: number
  readonly line: number
  readonly afterCr: boolean
}

/** The last count made here. The next split of the same file goes on from it, and not from the top. */
let lastCount: (LineCount & { readonly identity: string }) | undefined

const lineCounter = (identity: string, charset: Charset, read: FileReader['read']): TextFile['lineAt'] => {
  let buffer: Buffer | undefined
  let own: typeof lastCount
  return (offset) => {
    const known = [own, lastCount].find((count) => count?.identity === identity && count.offset <= offset)
    let count: LineCount = known ?? { offset: 0, line: 1, afterCr: false }
    buffer ??= Buffer.allocUnsafeSlow(CHUNK_BYTES)
    while (count.offset < offset) {
      const length = read(buffer.subarray(0, offset - count.offset), count.offset)
      if (length === 0) break
      const units = charset.units(buffer.subarray(0, length))
      const line = count.line + countBreaks(charset, units, count.afterCr)
      count = { offset: count.offset + length, line, afterCr: units.at(-1) === charset.unitOf('\r') }
    }
    own = lastCount = { ...count, identity }
    return count.line
  }
}

const openText = (
  file: ListedFile,
  reader: FileReader,
  { encoding, maxRecordBytes = DEFAULT_MAX_RECORD_BYTES }: TextFileOptions,
  chunkBytes = CHUNK_BYTES
): TextFile => {
  const { path } = file
  const compressed = isCompressed(file)
  const read = decompressing(file, reader)
  const head = Buffer.allocUnsafeSlow(HEAD_BYTES)
  const { charset, markLength } = detectCharset(path, head.subarray(0, read(head, 0)), encoding)
  const lineAt = lineCounter(JSON.stringify([file, charset.name]), charset, decompressing(file, reader))
  return { path, charset, origin: markLength, compressed, maxRecordBytes, chunkBytes, read, lineAt }
}

/** Streams from a text file, and closes it however the stream ends. */
export const readingText = <A>(
  fileSystem: FileSystem,
  file: ListedFile,
  options: TextFileOptions,
  stream: (text: TextFile) => Iterable<A>
): Iterable<A> => reading(fileSystem, file, (reader) => stream(openText(file, reader, options, fileSystem.bufferBytes)))

export const withText = <A>(
  fileSystem: FileSystem,
  file: ListedFile,
  options: TextFileOptions,
  use: (text: TextFile) => A
): A => [...readingText(fileSystem, file, options, (text) => [use(text)])][0]

export const position = (text: TextFile, line: number, offset: number): string =>
  `${text.path}, line ${line}, ${text.compressed ? 'uncompressed ' : ''}byte ${offset}`

/** Decodes the bytes that were read at `offset`. */
export const decodeAt = (text: TextFile, bytes: Buffer, offset: number): string => {
  const decoded = text.charset.decode(bytes)
  if (decoded !== undefined) return decoded
  const index = firstInvalidByte(text.charset, bytes)
  const line = text.lineAt(offset + index)
  const shown = bytes.toString('hex', index, index + 4).replace(/..(?!$)/g, '$& ')
  throw new Failure({
    _tag: 'BadEncoding',
    file: text.path,
    offset: offset + index,
    line,
    message:
      `${position(text, line, offset + index)}: the bytes ${shown} are not valid ${text.charset.name}. ` +
      "Set the encoding option to the file's own, such as { encoding: 'windows-1252' } or { encoding: 'gbk' }, " +
      'or check whether the file is cut short.'
  })
}
