import { isFailure, messageOf } from '../../algebra/error.js'
import type { FileReader } from '../../algebra/host.js'
import { fileBytes, Truncated } from '../../serialization/bytes.js'
import { corrupt } from '../errors.js'
import type { ListedFile } from '../listing.js'
import { type Compression, Undecodable } from './compression.js'
import { cannotRead, unpackWith } from './signatures.js'

/** What a decoder threw, as a clause for a message. */
export const problemOf = (thrown: unknown): string =>
  thrown instanceof Truncated ? 'it stops short' : messageOf(thrown).replace(/^\w*Error: /, '')

function* chunksOf(compression: Compression, file: ListedFile, reader: FileReader): Generator<Uint8Array, void> {
  const { name } = compression
  const source = fileBytes(file.size, reader.read)
  try {
    yield* compression.decompress(source)
  } catch (thrown) {
    if (isFailure(thrown)) throw thrown
    if (thrown instanceof Undecodable)
      throw cannotRead(file.path, `${thrown.message}. ${unpackWith(thrown.command, file.path)}`)
    const misnamed = `is named ${file.path.slice(file.path.lastIndexOf('.'))} but is not compressed that way`
    if (!(thrown instanceof Truncated)) {
      const problem = `this is not valid ${name} data (${problemOf(thrown)}). The file is damaged, or ${misnamed}.`
      throw corrupt(file.path, source.position, problem)
    }
    const cure = `The file is truncated${compression.signature ? '' : `, or ${misnamed}`}: copy it again.`
    throw corrupt(file.path, file.size, `the ${name} data stops short. ${cure}`)
  }
}

/** Reads a compressed file by uncompressed position. A read fills its buffer unless the data ends. */
export const decompressingFile = (
  compression: Compression,
  file: ListedFile,
  reader: FileReader
): FileReader['read'] => {
  let chunks: Iterator<Uint8Array, void> | undefined
  let chunk: Uint8Array = new Uint8Array(0)
  let chunkStart = 0
  return (buffer, position) => {
    if (chunks === undefined || position < chunkStart) {
      chunks = chunksOf(compression, file, reader)
      chunk = new Uint8Array(0)
      chunkStart = 0
    }
    let filled = 0
    while (filled < buffer.length) {
      const at = position + filled - chunkStart
      if (at < chunk.length) {
        const piece = chunk.subarray(at, at + buffer.length - filled)
        buffer.set(piece, filled)
        filled += piece.length
        continue
      }
      // A generator that has thrown would pass for one that has ended, so after a failure the next read starts over.
      const running: Iterator<Uint8Array, void> = chunks
      chunks = undefined
      const next = running.next()
      chunks = running
      chunkStart += chunk.length
      chunk = next.done === true ? new Uint8Array(0) : next.value
      if (next.done === true) break
    }
    return filled
  }
}
