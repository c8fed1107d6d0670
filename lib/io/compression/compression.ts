import type { FileReader, FileWriter } from '../../algebra/host.js'

/** A way to compress whole files. To add one, write its file and list it in `index.ts`. */
export interface Compression {
  /** Ends the name of a compressed file, such as `.gz`. */
  readonly extension: string
  /** Gives a function that fills a buffer with the next bytes, and comes short only at the end. */
  readonly decompressor: (path: string, compressed: FileReader) => (buffer: Uint8Array) => number
  /** Its `close` writes what ends the stream. */
  readonly compressor: (write: FileWriter['write']) => FileWriter
}
