/**
 * A bzip2 decoder. Hadoop's encoder still "randomises" blocks of repetitive data, which bzip2 itself gave up in 1999,
 * and seek-bzip refuses those. The builds of libbz2 for WebAssembly start asynchronously.
 */
import { once } from '../../support/once.js'
import type { Compression } from './compression.js'
import type { ByteReader } from '../../serialization/bytes.js'
import { upTo } from '../../support/runs.js'

const BLOCK_MARK = 0x314159265359
const END_MARK = 0x177245385090
const LONGEST_CODE = 20
const SYMBOLS_PER_TABLE = 50
const OUTPUT_BYTES = 64 * 1024

/** In a randomised block, the distances between the bytes whose lowest bit is flipped. The format fixes them. */
const FLIP_DISTANCES = [
  619, 720, 127, 481, 931, 816, 813, 233, 566, 247, 985, 724, 205, 454, 863, 491, 741, 242, 949, 214, 733, 859, 335,
  708, 621, 574, 73, 654, 730, 472, 419, 436, 278, 496, 867, 210, 399, 680, 480, 51, 878, 465, 811, 169, 869, 675, 611,
  697, 867, 561, 862, 687, 507, 283, 482, 129, 807, 591, 733, 623, 150, 238, 59, 379, 684, 877, 625, 169, 643, 105, 170,
  607, 520, 932, 727, 476, 693, 425, 174, 647, 73, 122, 335, 530, 442, 853, 695, 249, 445, 515, 909, 545, 703, 919, 874,
  474, 882, 500, 594, 612, 641, 801, 220, 162, 819, 984, 589, 513, 495, 799, 161, 604, 958, 533, 221, 400, 386, 867,
  600, 782, 382, 596, 414, 171, 516, 375, 682, 485, 911, 276, 98, 553, 163, 354, 666, 933, 424, 341, 533, 870, 227, 730,
  475, 186, 263, 647, 537, 686, 600, 224, 469, 68, 770, 919, 190, 373, 294, 822, 808, 206, 184, 943, 795, 384, 383, 461,
  404, 758, 839, 887, 715, 67, 618, 276, 204, 918, 873, 777, 604, 560, 951, 160, 578, 722, 79, 804, 96, 409, 713, 940,
  652, 934, 970, 447, 318, 353, 859, 672, 112, 785, 645, 863, 803, 350, 139, 93, 354, 99, 820, 908, 609, 772, 154, 274,
  580, 184, 79, 626, 630, 742, 653, 282, 762, 623, 680, 81, 927, 626, 789, 125, 411, 521, 938, 300, 821, 78, 343, 175,
  128, 250, 170, 774, 972, 275, 999, 639, 495, 78, 352, 126, 857, 956, 358, 619, 580, 124, 737, 594, 701, 612, 669, 112,
  134, 694, 363, 992, 809, 743, 168, 974, 944, 375, 748, 52, 600, 747, 642, 182, 862, 81, 344, 805, 988, 739, 511, 655,
  814, 334, 249, 515, 897, 955, 664, 981, 649, 113, 974, 459, 893, 228, 433, 837, 553, 268, 926, 240, 102, 654, 459, 51,
  686, 754, 806, 760, 493, 403, 415, 394, 687, 700, 946, 670, 656, 610, 738, 392, 760, 799, 887, 653, 978, 321, 576,
  617, 626, 502, 894, 679, 243, 440, 680, 879, 194, 572, 640, 724, 926, 56, 204, 700, 707, 151, 457, 449, 797, 195, 791,
  558, 945, 679, 297, 59, 87, 824, 713, 663, 412, 693, 342, 606, 134, 108, 571, 364, 631, 212, 174, 643, 304, 329, 343,
  97, 430, 751, 497, 314, 983, 374, 822, 928, 140, 206, 73, 263, 980, 736, 876, 478, 430, 305, 170, 514, 364, 692, 829,
  82, 855, 953, 676, 246, 369, 970, 294, 750, 807, 827, 150, 790, 288, 923, 804, 378, 215, 828, 592, 281, 565, 555, 710,
  82, 896, 831, 547, 261, 524, 462, 293, 465, 502, 56, 661, 821, 976, 991, 658, 869, 905, 758, 745, 193, 768, 550, 608,
  933, 378, 286, 215, 979, 792, 961, 61, 688, 793, 644, 986, 403, 106, 366, 905, 644, 372, 567, 466, 434, 645, 210, 389,
  550, 919, 135, 780, 773, 635, 389, 707, 100, 626, 958, 165, 504, 920, 176, 193, 713, 857, 265, 203, 50, 668, 108, 645,
  990, 626, 197, 510, 357, 358, 850, 858, 364, 936, 638
]

const check = (holds: boolean): void => {
  if (!holds) throw new Error('a block does not decode')
}

/** Reads bits from the highest down. */
class BitReader {
  private pending = 0
  private count = 0

  constructor(private readonly source: ByteReader) {}

  /** At most 24 bits. */
  read(bits: number): number {
    for (; this.count < bits; this.count += 8) this.pending = (this.pending << 8) | this.source.byte()
    return (this.pending >>> (this.count -= bits)) & ((1 << bits) - 1)
  }

  readWide(bits: number): number {
    return this.read(bits - 24) * 2 ** 24 + this.read(24)
  }
}

const moveToFront = (list: Uint8Array, index: number): number => {
  const item = list[index]
  for (let i = index; i > 0; i--) list[i] = list[i - 1]
  return (list[0] = item)
}

/** Reads the lengths of a canonical Huffman code, and gives the function that reads a symbol in it. */
const readCode = (bits: BitReader, symbolCount: number): (() => number) => {
  const counts = new Int32Array(LONGEST_CODE + 1)
  let length = bits.read(5)
  const lengths = upTo(symbolCount).map(() => {
    while (bits.read(1) === 1) length += bits.read(1) === 1 ? -1 : 1
    check(length >= 1 && length <= LONGEST_CODE)
    counts[length]++
    return length
  })
  const symbols = upTo(symbolCount).toSorted((a, b) => lengths[a] - lengths[b])
  return () => {
    for (let size = 1, rank = 0, shorter = 0; size <= LONGEST_CODE; size++) {
      rank = 2 * rank + bits.read(1)
      if (rank < counts[size]) return symbols[shorter + rank]
      rank -= counts[size]
      shorter += counts[size]
    }
    throw new Error('a block has a code that stands for nothing')
  }
}

/** The last column of the block's sorted rotations. */
const readTransformed = (bits: BitReader, space: Uint8Array): Uint8Array => {
  const inUse = (): ReadonlyArray<number> => upTo(16).filter(() => bits.read(1) === 1)
  const bytes = Uint8Array.from(inUse().flatMap((high) => inUse().map((low) => 16 * high + low)))
  const order = Uint8Array.from(upTo(bits.read(3)))
  const selectors = upTo(bits.read(15)).map(() => {
    let index = 0
    while (bits.read(1) === 1) index++
    check(index < order.length)
    return moveToFront(order, index)
  })
  const codes = Array.from(order, () => readCode(bits, bytes.length + 2))
  let length = 0
  let weight = 1
  for (const selector of selectors) {
    for (let i = 0; i < SYMBOLS_PER_TABLE; i++) {
      const symbol = codes[selector]()
      if (symbol === bytes.length + 1) return space.subarray(0, length)
      // The symbols 0 and 1 are the digits 1 and 2 of a count of repeats, lowest first.
      const end = length + (symbol < 2 ? weight * (symbol + 1) : 1)
      check(end <= space.length)
      const byte = symbol < 2 ? bytes[0] : moveToFront(bytes, symbol - 1)
      while (length < end) space[length++] = byte
      weight = symbol < 2 ? 2 * weight : 1
    }
  }
  throw new Error('a block has no end')
}

/** Undoes the Burrows-Wheeler transform. */
const untransform = (last: Uint8Array, origin: number): Uint8Array => {
  check(origin < last.length)
  const starts = new Int32Array(257)
  for (let i = 0; i < last.length; i++) starts[last[i] + 1]++
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1]
  const next = new Int32Array(last.length)
  for (let i = 0; i < last.length; i++) next[starts[last[i]]++] = i
  const bytes = new Uint8Array(last.length)
  for (let i = 0, at = origin; i < bytes.length; i++) bytes[i] = last[(at = next[at])]
  return bytes
}

const unrandomise = (bytes: Uint8Array): void => {
  for (let i = 0, at = -2; (at += FLIP_DISTANCES[i % FLIP_DISTANCES.length]) < bytes.length; i++) bytes[at] ^= 1
}

/** After four equal bytes comes a count of further ones. */
function* expandRuns(bytes: Uint8Array): Generator<Uint8Array, void> {
  const output = new Uint8Array(OUTPUT_BYTES + 256)
  let length = 0
  for (let i = 0, run = 0; i < bytes.length; i++) {
    if (run === 4) {
      output.fill(bytes[i - 1], length, (length += bytes[i]))
      run = 0
    } else {
      run = run > 0 && bytes[i] === bytes[i - 1] ? run + 1 : 1
      output[length++] = bytes[i]
    }
    if (length < OUTPUT_BYTES && i < bytes.length - 1) continue
    yield output.subarray(0, length)
    length = 0
  }
}

/** The CRC-32 of bzip2 takes bits from the highest down, unlike that of gzip. */
const remainders = once(() =>
  Int32Array.from(upTo(256), (byte) => upTo(8).reduce((crc) => (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0), byte << 24))
)

const withBytes = (before: number, bytes: Uint8Array): number => {
  const table = remainders()
  let crc = ~before
  for (let i = 0; i < bytes.length; i++) crc = (crc << 8) ^ table[(crc >>> 24) ^ bytes[i]]
  return ~crc >>> 0
}

function* readStream(source: ByteReader): Generator<Uint8Array, void> {
  const header = String.fromCharCode(...source.take(4))
  if (!/^BZh[1-9]$/.test(header)) throw new Error('it does not start with BZh')
  const space = new Uint8Array(100_000 * Number(header[3]))
  const bits = new BitReader(source)
  for (let whole = 0; ;) {
    const [mark, stated] = [bits.readWide(48), bits.readWide(32)]
    if (mark === END_MARK && stated === whole) return
    check(mark === BLOCK_MARK)
    const [isRandomised, origin] = [bits.read(1) === 1, bits.read(24)]
    const bytes = untransform(readTransformed(bits, space), origin)
    if (isRandomised) unrandomise(bytes)
    let crc = 0
    for (const chunk of expandRuns(bytes)) crc = withBytes(crc, chunk)
    if (crc !== stated) throw new Error('the checksum does not match')
    yield* expandRuns(bytes)
    whole = (crc ^ ((whole << 1) | (whole >>> 31))) >>> 0
  }
}

/** Read only. Unlike Hadoop, we do not split such a file. */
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
