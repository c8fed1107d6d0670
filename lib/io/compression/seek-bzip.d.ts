declare module 'seek-bzip' {
  interface Input {
    readonly read: (buffer: Uint8Array, offset: number, length: number) => number
    readonly readByte: () => number
    readonly seek: (position: number) => void
  }

  /** Reads a stream's four header bytes from `input`, then the block that starts at a bit, and checks its CRC. */
  export function decodeBlock(input: Input, bit: number): Uint8Array
}
