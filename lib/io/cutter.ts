import type { FileWriter } from '../algebra/host.js'

/**
 * Cuts a stream of bytes into pieces of the sizes that `sizeOf` gives, each in a buffer of its own. The last piece goes
 * to `end`. It may be short, and is empty only if the whole stream is.
 */
export const cutter = (
  sizeOf: (index: number) => number,
  send: (piece: Uint8Array) => void,
  end: (piece: Uint8Array) => void = send
): FileWriter => {
  let [buffer, filled, count] = [new Uint8Array(0), 0, 0]
  return {
    write: (bytes) => {
      for (let at = 0; at < bytes.length;) {
        if (filled === sizeOf(count)) {
          const full = buffer
          ;[buffer, filled, count] = [new Uint8Array(0), 0, count + 1]
          send(full)
        }
        const size = sizeOf(count)
        const taken = bytes.subarray(at, at + size - filled)
        if (filled + taken.length > buffer.length) {
          // Most streams are short, and a task may have many open.
          const larger = new Uint8Array(count > 0 ? size : Math.min(size, 4 * filled + taken.length))
          larger.set(buffer.subarray(0, filled))
          buffer = larger
        }
        buffer.set(taken, filled)
        filled += taken.length
        at += taken.length
      }
    },
    close: () => end(buffer.subarray(0, filled))
  }
}
