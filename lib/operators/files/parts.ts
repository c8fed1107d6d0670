/** The files of a save: what each task writes, and what the driver makes of those before it commits. */
import { Failure } from '../../algebra/error.js'
import type { FileSystem, FileWriter } from '../../algebra/host.js'
import type { DriverContext } from '../../algebra/node.js'
import type { OutputFormat, Piece, Writing } from '../../formats/format.js'
import { writePart, writingPart } from '../../io/commit/save.js'
import type { StagedFile, Staging } from '../../io/commit/staging.js'
import { compressBlock } from '../../io/compression/blocks.js'
import { type CompressionName, writableCompressions } from '../../io/compression/index.js'
import { uniqueId } from '../../io/names.js'
import { child } from '../../io/path.js'
import { emitWarning } from '../../io/platform.js'
import { isObject } from '../../support/realm.js'

/** A save, as its tasks get it. */
export interface Output<Options> {
  readonly format: OutputFormat<Options>
  readonly options: Options
  readonly staging: Staging
  /** For each file as a whole, and so for formats that have no compression of their own. */
  readonly compression: CompressionName | undefined
  readonly singleFile: boolean
}

/** A file that a task has written. */
export interface Part extends StagedFile, Piece<unknown> {
  /** The format wrote no bytes. */
  readonly isEmpty: boolean
}

/** An empty batch of results, at which an interpreter can pause. */
export type Pause = ReadonlyArray<never>

const COPY_BYTES = 1 << 20

const isWriting = (value: unknown): value is Writing => isObject(value) && 'next' in value

/** Writes one attempt at a file, compressed if the save asks for that. */
export function* writePartOf<Options>(
  fileSystem: FileSystem,
  { format, options, staging, compression, singleFile }: Output<Options>,
  baseName: string,
  records: Iterable<unknown>
): Generator<Pause, Part> {
  const codec = compression === undefined ? undefined : writableCompressions[compression]
  const name = baseName + (format.extension ?? '') + (codec?.extensions[0] ?? '')
  const part = { summary: undefined as unknown, size: 0, isEmpty: true }
  function* fill(append: FileWriter['write']): Generator<Pause, void> {
    const store: FileWriter['write'] = (bytes) => {
      part.size += bytes.length
      append(bytes)
    }
    const compressor = codec?.compressor(store)
    const write: FileWriter['write'] = (bytes) => {
      part.isEmpty &&= bytes.length === 0
      if (compressor === undefined) store(bytes)
      else compressor.write(bytes)
    }
    const writing = (singleFile ? (format.pieces ?? format) : format).write(records, options, write)
    function* summarised(): Writing<void> {
      part.summary = isWriting(writing) ? yield* writing : writing
    }
    for (const _pause of summarised()) yield []
    compressor?.close()
  }
  return { ...(yield* writingPart(fileSystem, staging, name, fill)), ...part }
}

/** Warns of what a save that succeeds may not have been meant to write. */
export const review = <Options>(
  { onWarning = emitWarning }: DriverContext,
  format: OutputFormat<Options>,
  options: Options,
  parts: ReadonlyArray<Part>
): void => {
  const summaries = parts.map(({ summary }) => summary)
  for (const message of format.review?.(summaries, options) ?? []) onWarning(message)
}

const encoded = (compression: CompressionName | undefined, bytes: Uint8Array): Uint8Array =>
  compression === undefined ? bytes : compressBlock(writableCompressions[compression], bytes)

/** Gives empty parts the header of another part, since pandas refuses a CSV file that has none. */
export const withHeaders = <Options>(
  fileSystem: FileSystem,
  { format, options, staging, compression }: Output<Options>,
  parts: ReadonlyArray<Part>
): ReadonlyArray<StagedFile> => {
  const model = parts.some(({ isEmpty }) => isEmpty) ? parts.find(({ isEmpty }) => !isEmpty) : undefined
  const head = model === undefined ? undefined : format.pieces?.frame([model], options).head
  if (head === undefined || head.length === 0) return parts
  return parts.map((part) =>
    part.isEmpty ? writePart(fileSystem, staging, part.name, (write) => write(encoded(compression, head))) : part
  )
}

const copy = (fileSystem: FileSystem, { path, size }: Part, write: FileWriter['write']): void => {
  const buffer = new Uint8Array(Math.min(size, COPY_BYTES))
  const reader = fileSystem.open(path)
  try {
    for (let position = 0; position < size;) {
      const count = reader.read(buffer, position)
      if (count === 0)
        throw new Failure({ _tag: 'Io', file: path, message: `${path} is shorter than its task wrote it.` })
      write(buffer.subarray(0, count))
      position += count
    }
  } finally {
    reader.close()
  }
}

/** Joins the tasks' pieces. Compressed streams can be joined end to end, so nothing is compressed again. */
export const joined = <Options>(
  fileSystem: FileSystem,
  { format, options, staging, compression }: Output<Options>,
  parts: ReadonlyArray<Part>
): StagedFile => {
  const { head = new Uint8Array(0), tail = new Uint8Array(0) } = format.pieces?.frame(parts, options) ?? {}
  const pieces = parts.filter(({ isEmpty }) => !isEmpty)
  if (pieces.length === 1 && head.length + tail.length === 0) return { path: pieces[0].path, name: '' }
  const before = head.length > 0 || pieces.length === 0 ? [encoded(compression, head)] : []
  const after = tail.length > 0 ? [encoded(compression, tail)] : []
  const rewritten = pieces.map((piece) => format.pieces?.rewrite?.(fileSystem, piece, pieces[0], options))
  const path = child(staging.folder, uniqueId())
  const stored = pieces.map((piece) => ({ path: piece.path, size: piece.size }))
  const areAsWritten = rewritten.every((bytes) => bytes === undefined)
  const join = fileSystem.objectStoreAt?.(path)?.join
  if (areAsWritten && join !== undefined) return (join(path, [...before, ...stored, ...after]), { path, name: '' })
  return writePart(fileSystem, staging, '', (write) => {
    for (const bytes of before) write(bytes)
    pieces.forEach((piece, index) => {
      if (rewritten[index] === undefined) copy(fileSystem, piece, write)
      else for (const bytes of rewritten[index]) write(encoded(compression, bytes))
      // So the save needs room for its output and one piece, and not for two outputs.
      fileSystem.remove(piece.path)
    })
    for (const bytes of after) write(bytes)
  })
}
