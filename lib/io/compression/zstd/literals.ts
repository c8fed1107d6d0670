/** The literals of a block: in Huffman codes if they are ASCII, and otherwise as they are. */
import { BitWriter } from './bits.js'

const LONGEST_CODE = 11
/** The plain way to state a Huffman table reaches no further. */
const HIGHEST_SYMBOL = 128
const FEWEST_WORTH_CODING = 256

interface Subtree {
  readonly count: number
  readonly symbols: ReadonlyArray<number>
}

const codeLengths = (counts: Uint32Array): Uint8Array => {
  const lengths = new Uint8Array(counts.length)
  const trees: Array<Subtree> = Array.from(counts, (count, i) => ({ count, symbols: [i] })).filter(
    ({ count }) => count > 0
  )
  while (trees.length > 1) {
    const [a, b] = trees.sort((x, y) => x.count - y.count).splice(0, 2)
    const symbols = [...a.symbols, ...b.symbols]
    for (const symbol of symbols) lengths[symbol]++
    trees.push({ count: a.count + b.count, symbols })
  }
  return Math.max(...lengths) <= LONGEST_CODE ? lengths : codeLengths(counts.map((count) => (count + 1) >> 1))
}

/** The table and four streams, or nothing for literals that they do not suit. */
const huffmanCoded = (literals: Uint8Array): Uint8Array | undefined => {
  const counts = new Uint32Array(256)
  for (let i = 0; i < literals.length; i++) counts[literals[i]]++
  const last = counts.findLastIndex((count) => count > 0)
  if (last > HIGHEST_SYMBOL || counts[last] === literals.length) return undefined
  const lengths = codeLengths(counts.subarray(0, last + 1))
  const longest = Math.max(...lengths)
  const weights = lengths.map((length) => (length === 0 ? 0 : longest + 1 - length))
  const codes = new Uint16Array(last + 1)
  for (let weight = 1, position = 0; weight <= longest; weight++) {
    for (let symbol = 0; symbol <= last; symbol++) {
      if (weights[symbol] !== weight) continue
      codes[symbol] = position >> (weight - 1)
      position += 1 << (weight - 1)
    }
  }
  const out = new BitWriter(2 * literals.length)
  // The last weight follows from the others.
  out.add(127 + last, 8)
  for (let i = 0; i < last; i += 2) out.add((weights[i] << 4) | (i + 1 < last ? weights[i + 1] : 0), 8)
  const sizes = new DataView(out.bytes.buffer, out.length, 6)
  out.length += 6
  const quarter = (literals.length + 3) >> 2
  for (let stream = 0; stream < 4; stream++) {
    const start = out.length
    const part = literals.subarray(stream * quarter, (stream + 1) * quarter)
    for (let i = part.length - 1; i >= 0; i--) out.add(codes[part[i]], lengths[part[i]])
    out.endStream()
    if (stream < 3) sizes.setUint16(2 * stream, out.length - start, true)
  }
  return out.length < literals.length ? out.written : undefined
}

/** Writes the literals section of a block. */
export const writeLiterals = (out: BitWriter, literals: Uint8Array): void => {
  const coded = literals.length < FEWEST_WORTH_CODING ? undefined : huffmanCoded(literals)
  // The type, and the widest form for the sizes.
  out.add(coded === undefined ? 0b1100 : 0b1110, 4)
  out.add(literals.length, coded === undefined ? 20 : 18)
  if (coded !== undefined) out.add(coded.length, 18)
  out.append(coded ?? literals)
}
