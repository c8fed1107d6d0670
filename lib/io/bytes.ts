/** What `Buffer` would do, for code that also runs in a browser. */
import type { FileReader } from '../algebra/host.js'

/** Always a copy, with a buffer of its own. */
export const concatBytes = (chunks: ReadonlyArray<Uint8Array>): Uint8Array => {
  const whole = new Uint8Array(chunks.reduce((total, { length }) => total + length, 0))
  chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0)
  return whole
}

/** A view of just these bytes. */
export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length)

/** Comes short only at the end of the file. */
export const readAt = (reader: Pick<FileReader, 'read'>, position: number, length: number): Uint8Array => {
  const bytes = new Uint8Array(length)
  return bytes.subarray(0, reader.read(bytes, position))
}
