/** Pieces of file names, made without Node. */
import { hexOf } from '../support/hex.js'
import { once } from '../support/once.js'

const utf8 = /* @__PURE__ */ once(() => new TextEncoder())

let replayed: { readonly drawn: Array<unknown>; next: number } | undefined

/** For what chance, the clock or another process decides. Within `withSameNames` it happens only the first time. */
export const drawnOnce = <A>(draw: () => A): A => {
  if (replayed === undefined) return draw()
  if (replayed.next === replayed.drawn.length) replayed.drawn.push(draw())
  return replayed.drawn[replayed.next++] as A
}

/** Work that is run again with the same `drawn` gets the same names, and makes the same choices. */
export const withSameNames = <A>(drawn: Array<unknown>, work: () => A): A => {
  replayed = { drawn, next: 0 }
  try {
    return work()
  } finally {
    replayed = undefined
  }
}

/** From the host's source of entropy, and so not seeded. */
export const randomBytes = (count: number): Uint8Array =>
  drawnOnce(() => globalThis.crypto.getRandomValues(new Uint8Array(count)))

/** Sixteen random hexadecimal digits. */
export const uniqueId = (): string => hexOf(randomBytes(8))

/** The 64-bit FNV-1a hash of a text, in hexadecimal. */
export const shortHash = (text: string): string =>
  utf8()
    .encode(text)
    .reduce((hash, byte) => BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n), 0xcbf29ce484222325n)
    .toString(16)

/** Disks and HDFS allow as many bytes in a name. */
export const LONGEST_NAME = 255

/** In UTF-8, which is how file systems limit a name. */
export const byteLengthOf = (name: string): number => utf8().encode(name).length
