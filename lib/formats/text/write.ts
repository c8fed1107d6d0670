import type { FileWriter } from '../../algebra/host.js'
import type { Writing } from '../format.js'
import { encodeUtf8 } from './bytes.js'
import { CHUNK_BYTES, loneSurrogate } from './output.js'

/** The line of each element, gathered into chunks that are worth a write. */
export function* chunksOfLines<A>(as: Iterable<A>, toLine: (a: A) => string): Generator<string, void> {
  let chunk = ''
  for (const a of as) {
    chunk += toLine(a) + '\n'
    if (chunk.length < CHUNK_BYTES) continue
    yield chunk
    chunk = ''
  }
  if (chunk !== '') yield chunk
}

/** Writes a line for each element, in UTF-8, and pauses after each chunk. */
export function* writeLines<A>(as: Iterable<A>, toLine: (a: A) => string, write: FileWriter['write']): Writing<void> {
  for (const chunk of chunksOfLines(as, toLine)) {
    const bytes = encodeUtf8(chunk)
    const broken = bytes.length === chunk.length ? -1 : chunk.search(/\p{Surrogate}/u)
    if (broken >= 0) throw loneSurrogate(chunk, broken)
    write(bytes)
    yield
  }
}
