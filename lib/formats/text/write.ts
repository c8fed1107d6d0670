import { invalidData } from '../../algebra/error.js'
import type { FileWriter } from '../../algebra/host.js'

const LONE_SURROGATE = /\p{Surrogate}/u

function* inUtf8(chunks: Iterable<string>): Generator<Uint8Array, void> {
  for (const chunk of chunks) {
    const broken = chunk.search(LONE_SURROGATE)
    if (broken < 0) {
      yield new TextEncoder().encode(chunk)
      continue
    }
    const shown = JSON.stringify(chunk.slice(Math.max(0, broken - 20), broken + 1))
    throw invalidData(
      `the text ${shown} ends in half of a surrogate pair, which UTF-8 cannot hold. ` +
        'Cut strings between characters, or mend them with toWellFormed().'
    )
  }
}

const CHUNK_LENGTH = 64 * 1024

/** The line of each element, gathered into chunks that are worth a write. */
export function* chunksOfLines<A>(as: Iterable<A>, toLine: (a: A) => string): Generator<string, void> {
  let chunk = ''
  for (const a of as) {
    chunk += toLine(a) + '\n'
    if (chunk.length < CHUNK_LENGTH) continue
    yield chunk
    chunk = ''
  }
  if (chunk !== '') yield chunk
}

export const writeLines = <A>(as: Iterable<A>, toLine: (a: A) => string, write: FileWriter['write']): void => {
  for (const bytes of inUtf8(chunksOfLines(as, toLine))) write(bytes)
}
