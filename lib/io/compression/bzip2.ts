/** seek-bzip streams only by pushing, so this finds the blocks, which start at any bit, and asks for one at a time. */
import { decodeBlock } from 'seek-bzip'
import type { Compression } from './compression.js'
import type { Source } from './source.js'

const BLOCK_MARK = 0x314159265359n
const END_MARK = 0x177245385090n

interface Mark {
  readonly bit: number
  readonly ends: boolean
  /** Of the block that follows, or of the whole stream. */
  readonly checksum: number
}

/** The mark at the source's position, or at one of the seven bits before it. Moves past its checksum. */
const nextMark = (source: Source): Mark => {
  const start = source.position--
  const bits = source.take(11).reduce((number, byte) => (number << 8n) | BigInt(byte), 0n)
  for (let early = 0; early < 8; early++) {
    const mark = BigInt.asUintN(48, bits >> BigInt(32 + early))
    const checksum = Number(BigInt.asUintN(32, bits >> BigInt(early)))
    if (mark === BLOCK_MARK || mark === END_MARK) return { bit: 8 * start - early, ends: mark === END_MARK, checksum }
  }
  throw new Error('a block does not start where it should')
}

function* readStream(source: Source): Generator<Uint8Array, void> {
  const header = source.take(4)
  if (!/^BZh[1-9]$/.test(String.fromCharCode(...header))) throw new Error('it does not start with BZh')
  const input: Parameters<typeof decodeBlock>[0] = {
    read: (buffer) => (buffer.set(header), header.length),
    readByte: () => source.byte(),
    seek: (position) => void (source.position = position)
  }
  let checksum = 0
  let mark = nextMark(source)
  for (; !mark.ends; mark = nextMark(source)) {
    checksum = (mark.checksum ^ ((checksum << 1) | (checksum >>> 31))) >>> 0
    yield decodeBlock(input, mark.bit)
  }
  if (checksum !== mark.checksum) throw new Error('the checksum does not match')
}

export const bzip2: Compression = {
  name: 'bzip2',
  extensions: ['.bz2'],
  signature: /^425a683.(314159265359|177245385090)/,
  hadoopCodecs: ['BZip2Codec'],
  *decompress(source) {
    do yield* readStream(source)
    while (source.remaining > 0)
  }
}
