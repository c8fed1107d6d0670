/** The files of a save: what each task writes, and what the driver makes of those before it commits. */
import type { FileSystem, FileWriter } from '../../algebra/host.js'
import type { DriverContext, TaskContext } from '../../algebra/node.js'
import type { OutputFormat, Piece, Writing } from '../../formats/format.js'
import { stageFiles, writingPart } from '../../io/commit/attempts.js'
import { partName } from '../../io/commit/part-records.js'
import type { StagedFile, Staging } from '../../io/commit/staging.js'
import { compressBlock } from '../../io/compression/blocks.js'
import { type CompressionName, writableCompressions } from '../../io/compression/index.js'
import { emitWarning } from '../../io/platform.js'
import { portable } from '../../support/portable.js'
import { isObject } from '../../support/realm.js'
import { Batches } from '../../support/runs.js'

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

const isWriting = (value: unknown): value is Writing => isObject(value) && 'next' in value

/** Writes one attempt at a file, compressed if the save asks for that. */
export function* writePartOf<Options>(
  { host: { fileSystem }, onWarning = emitWarning }: TaskContext,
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
    const writing = (singleFile ? (format.pieces ?? format) : format).write(records, options, write, onWarning)
    function* summarised(): Writing<void> {
      part.summary = isWriting(writing) ? yield* writing : writing
    }
    for (const _pause of summarised()) yield []
    compressor?.close()
  }
  return { ...(yield* writingPart(fileSystem, staging, name, fill)), ...part }
}

/** The task of a save that has no partition folders. */
export const writePartition = portable(
  'files/writePartition',
  <Options>(output: Output<Options>) =>
    (records: Iterable<unknown>, context: TaskContext): Iterable<Part> => {
      function* results(): Generator<ReadonlyArray<Part>, void> {
        yield [yield* writePartOf(context, output, partName(context.partition), records)]
      }
      return new Batches(results())
    }
)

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

/** Bytes of the driver's own, compressed as the parts are. */
export const encoded = (compression: CompressionName | undefined, bytes: Uint8Array): Uint8Array =>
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
  const [empty, others] = [parts.filter(({ isEmpty }) => isEmpty), parts.filter(({ isEmpty }) => !isEmpty)]
  const pieces = [encoded(compression, head)]
  return [
    ...others,
    ...stageFiles(
      fileSystem,
      staging,
      empty.map(({ name }) => [name, pieces])
    )
  ]
}
