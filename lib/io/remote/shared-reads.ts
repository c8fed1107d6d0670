/** Ranges that one request fetches for a read that comes later, or for several. */
import { unlessAborted } from '../../support/abort.js'
import { concatBytes } from '../../support/bytes.js'
import { keyOf, notYet, type Questions, type Range, type Serving, type Stops, type Version } from './calls.js'

const MOST_BYTES = 128 * 2 ** 20

type Read = Serving<Questions>['read']

interface Entry {
  readonly bytes: Promise<Uint8Array>
  /** Frees its room. */
  readonly drop: () => void
  readonly onTaken: () => void
}

const keyOfRange = (file: Version, { start, end }: Range): string => `${start}-${end} ${keyOf(file)}`

/** Waits for bytes that other work asked for. If that has ended, so has its request, and they are fetched `again`. */
const awaitShared = async (
  bytes: Promise<Uint8Array>,
  { signal }: Stops,
  again: () => Promise<Uint8Array>
): Promise<Uint8Array> => {
  try {
    return await unlessAborted(bytes, signal)
  } catch (thrown) {
    if (thrown === notYet && !signal.aborted) return again()
    throw thrown
  }
}

/** Ranges that are fetched before a task asks for exactly them. Each serves one read. */
export class Prefetched {
  private readonly entries = new Map<string, Entry>()
  private bytes = 0

  constructor(private readonly fetch: Read) {}

  /** It is dropped when `signal` fires. */
  add(signal: AbortSignal, file: Version, range: Range, onTaken: () => void): void {
    const [key, length] = [keyOfRange(file, range), range.end - range.start]
    if (this.entries.has(key) || this.bytes + length > MOST_BYTES) return
    const drop = (): void => {
      signal.removeEventListener('abort', drop)
      this.entries.delete(key)
      this.bytes -= length
    }
    const bytes = this.fetch({ signal }, file, range)
    bytes.catch(() => undefined)
    signal.addEventListener('abort', drop)
    this.entries.set(key, { bytes, drop, onTaken })
    this.bytes += length
  }

  read(stops: Stops, file: Version, range: Range): Promise<Uint8Array> {
    const entry = this.entries.get(keyOfRange(file, range))
    if (entry === undefined) return this.fetch(stops, file, range)
    entry.drop()
    entry.onTaken()
    return awaitShared(entry.bytes, stops, () => this.fetch(stops, file, range))
  }
}

const BLOCK = 64 * 1024
const MOST_BLOCKS = 256
/** A tail is this share of a file, and is at least two blocks. */
const SHARE = 1 / 100

/**
 * Each task of a large Parquet file reads a few bytes of the page indexes before its footer. So short reads of a file's
 * tail are served from blocks, counted from its end, that all tasks share.
 */
export const sharingTails = (read: Read): Read => {
  const blocks = new Map<string, Promise<Uint8Array>>()
  const blockAt = (stops: Stops, file: Version, start: number): Promise<Uint8Array> => {
    const range = { start, end: start + BLOCK }
    const key = keyOfRange(file, range)
    const block = blocks.get(key) ?? read(stops, file, range)
    if (!blocks.has(key)) block.catch(() => blocks.delete(key))
    blocks.set(key, block)
    if (blocks.size > MOST_BLOCKS) blocks.delete(blocks.keys().next().value as string)
    return awaitShared(block, stops, () => blockAt(stops, file, start))
  }
  return async (stops, file, { start, end }) => {
    const { size } = file
    const isInTail = size * SHARE >= 2 * BLOCK && size - start <= size * SHARE
    if (!isInTail || end - start > BLOCK) return read(stops, file, { start, end })
    const starts = [...new Set([start, end - 1].map((position) => size - Math.ceil((size - position) / BLOCK) * BLOCK))]
    const pieces = starts.map(async (from) =>
      (await blockAt(stops, file, from)).subarray(Math.max(start - from, 0), end - from)
    )
    // A copy, since an answer's buffer moves to its worker.
    return concatBytes(await Promise.all(pieces))
  }
}
