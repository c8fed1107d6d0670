import type { FileWriter } from '../../algebra/host.js'
import type { ByteReader } from '../../serialization/bytes.js'
import { cutter } from '../cutter.js'

/** A way to compress a stream of bytes. To add one, write its file and list it in `index.ts`. */
export interface Compression {
  readonly name: string
  /** How the name of a compressed file ends. Saves use the first. */
  readonly extensions: ReadonlyArray<string>
  /** Other tools' names, which Hadoop does not know. Such a file is read as it is if it lacks the signature. */
  readonly otherExtensions?: ReadonlyArray<string>
  /** Matches the first bytes, in hexadecimal, if the format has fixed ones. */
  readonly signature?: RegExp
  /** Its classes in `org.apache.hadoop.io.compress`, by which a SequenceFile names it. Saves use the first. */
  readonly hadoopCodecs: ReadonlyArray<string>
  /** The data in chunks of a bounded size, each good until the next. Reads streams that are joined end to end. */
  readonly decompress: (source: ByteReader) => Iterable<Uint8Array>
  /** Its `close` writes what ends the stream. */
  readonly compressor?: (write: FileWriter['write']) => FileWriter
  /** Short cuts for a block that is all in memory. Each gives nothing where it does not apply. */
  readonly compressBlock?: (bytes: Uint8Array) => Uint8Array | undefined
  readonly decompressBlock?: (bytes: Uint8Array, limit: number) => Uint8Array | undefined
}

/** Data that may well be sound, and that we cannot decode. The message is a clause, such as "it needs a dictionary". */
export class Undecodable extends Error {
  constructor(
    message: string,
    /** Unpacks a file whose path is put after it. */
    readonly command: string
  ) {
    super(message)
  }
}

/** A compression that saves can use. */
export type WritableCompression = Compression & Required<Pick<Compression, 'compressor'>>

/** A compressor that encodes its input in independent pieces of `size` bytes, and at least one. */
export const inPieces =
  (size: number, encode: (piece: Uint8Array) => Uint8Array): WritableCompression['compressor'] =>
  (write) =>
    cutter(
      () => size,
      (piece) => write(encode(piece))
    )
