import { invalidData } from '../../algebra/error.js'
import type { StagedPart, Staging } from '../../algebra/host/files.js'
import type { FileSystem } from '../file-system.js'
import { writeGzip } from '../files/gzip.js'
import { writePart } from '../files/staging.js'

const LONE_SURROGATE = /\p{Surrogate}/u

function* inUtf8(chunks: Iterable<string>): Generator<Uint8Array, void> {
  for (const chunk of chunks) {
    const broken = chunk.search(LONE_SURROGATE)
    if (broken < 0) {
      yield Buffer.from(chunk)
      continue
    }
    const shown = JSON.stringify(chunk.slice(Math.max(0, broken - 20), broken + 1))
    throw invalidData(
      `the text ${shown} ends in half of a surrogate pair, which UTF-8 cannot hold. ` +
        'Cut strings between characters, or mend them with toWellFormed().'
    )
  }
}

export const writeText = (
  fileSystem: FileSystem,
  staging: Staging,
  partition: number,
  chunks: Iterable<string>,
  gzip: boolean
): StagedPart =>
  writePart(fileSystem, staging, partition, gzip ? '.gz' : '', (write) => {
    if (gzip) writeGzip(inUtf8(chunks), write)
    else for (const bytes of inUtf8(chunks)) write(bytes)
  })
