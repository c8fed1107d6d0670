/** The sequences of a block, in the finite-state entropy tables that RFC 8878 predefines. */
import { once } from '../../../support/once.js'
import { type BitWriter, highestBit } from './bits.js'

/** Each sequence is three numbers: a count of literals, then the distance and the length of a match. */
export type Sequences = Int32Array

interface Code {
  readonly accuracy: number
  /** By symbol. */
  readonly baselines: ReadonlyArray<number>
  readonly extraBits: ReadonlyArray<number>
  /** At `symbol << accuracy | next`: the state that gives the symbol and can lead to `next`. */
  readonly states: Uint8Array
  /** By state: how many bits the decoder reads to find the next one. */
  readonly stateBits: Uint8Array
}

const times = (count: number, n: number): ReadonlyArray<number> => Array.from({ length: count }, () => n)
const from = (first: number, last: number): ReadonlyArray<number> => times(last - first + 1, first).map((n, i) => n + i)

/** A share of -1 stands for less than one state, and such symbols take the last states. */
const codeOf = (
  accuracy: number,
  shares: ReadonlyArray<number>,
  least: number,
  extraBits: ReadonlyArray<number>
): Code => {
  const size = 1 << accuracy
  const symbols = new Uint8Array(size)
  let free = size
  shares.forEach((share, symbol) => share < 0 && (symbols[--free] = symbol))
  let position = 0
  for (const symbol of shares.flatMap((share, i) => times(Math.max(share, 0), i))) {
    symbols[position] = symbol
    do position = (position + (size >> 1) + (size >> 3) + 3) % size
    while (position >= free)
  }
  const counters = shares.map(Math.abs)
  const states = new Uint8Array(shares.length * size)
  const stateBits = symbols.map((symbol, state) => {
    const counter = counters[symbol]++
    const bits = accuracy - highestBit(counter)
    const first = symbol * size + (counter << bits) - size
    states.fill(state, first, first + (1 << bits))
    return bits
  })
  const baselines = extraBits.map((_, i) => extraBits.slice(0, i).reduce((sum, bits) => sum + 2 ** bits, least))
  return { accuracy, baselines, extraBits, states, stateBits }
}

/** In the order of a sequence's numbers. */
const codes = once((): ReadonlyArray<Code> => [
  codeOf(6, [4, 3, ...times(11, 2), 1, 1, 1, ...times(9, 2), 3, 2, ...times(5, 1), ...times(4, -1)], 0, [
    ...times(16, 0),
    ...[1, 1, 1, 1, 2, 2, 3, 3, 4],
    ...from(6, 16)
  ]),
  // The format adds 3 to a distance: smaller values repeat an earlier one.
  codeOf(5, [...times(6, 1), 2, 2, 2, ...times(15, 1), ...times(5, -1)], 1 - 3, from(0, 28)),
  codeOf(6, [1, 4, 3, ...times(6, 2), ...times(37, 1), ...times(7, -1)], 3, [
    ...times(32, 0),
    ...[1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5],
    ...from(7, 16)
  ])
])

const [LITERALS, DISTANCE, LENGTH] = [0, 1, 2]

const symbolOf = ({ baselines }: Code, value: number): number => {
  let symbol = 0
  for (let step = 32; step > 0; step >>= 1) {
    if (symbol + step < baselines.length && baselines[symbol + step] <= value) symbol += step
  }
  return symbol
}

/** Writes the sequences section of a block. */
export const writeSequences = (out: BitWriter, sequences: Sequences): void => {
  const count = sequences.length / 3
  if (count < 0x80) out.add(count, 8)
  else if (count < 0x7f00) out.add(0x80 + (count >> 8) + ((count & 0xff) << 8), 16)
  else out.add(0xff + ((count - 0x7f00) << 8), 24)
  if (count === 0) return
  out.add(0, 8)
  const all = codes()
  const states = [0, 0, 0]
  const symbols = [0, 0, 0]
  const writeState = (field: number, at: number): void => {
    const code = all[field]
    const next = states[field]
    symbols[field] = symbolOf(code, sequences[at + field])
    states[field] = code.states[(symbols[field] << code.accuracy) | next]
    const bits = at === sequences.length - 3 ? 0 : code.stateBits[states[field]]
    out.add(next & ((1 << bits) - 1), bits)
  }
  const writeExtra = (field: number, at: number): void =>
    out.add(sequences[at + field] - all[field].baselines[symbols[field]], all[field].extraBits[symbols[field]])
  // The decoder reads backward, so everything is written in the reverse of its order.
  for (let at = sequences.length - 3; at >= 0; at -= 3) {
    writeState(DISTANCE, at)
    writeState(LENGTH, at)
    writeState(LITERALS, at)
    writeExtra(LITERALS, at)
    writeExtra(LENGTH, at)
    writeExtra(DISTANCE, at)
  }
  for (const field of [LENGTH, DISTANCE, LITERALS]) out.add(states[field], all[field].accuracy)
  out.endStream()
}
