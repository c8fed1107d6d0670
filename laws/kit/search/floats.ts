/**
 * fast-check chooses a float by its rank among all floats, so nearly all that it gives are huge or tiny. These
 * conversions let the search ask for 0.1 or 25. If a range is not one of floats, that is just one more choice from it.
 */
import type { Range } from './choices.js'

export interface Ranking {
  readonly rankOf: (x: number) => bigint
  readonly floatAt: (rank: bigint) => number
}

const view = new DataView(new ArrayBuffer(8))

const signed = (bitsOf: (x: number) => bigint, fromBits: (bits: bigint) => number): Ranking => ({
  rankOf: (x) => (x < 0 ? -bitsOf(-x) - 1n : bitsOf(Math.abs(x))),
  floatAt: (rank) => (rank < 0n ? -fromBits(-rank - 1n) : fromBits(rank))
})

const doubles = signed(
  (x) => (view.setFloat64(0, x), view.getBigUint64(0)),
  (bits) => (view.setBigUint64(0, bits), view.getFloat64(0))
)

const singles = signed(
  (x) => (view.setFloat32(0, x), BigInt(view.getUint32(0))),
  (bits) => (view.setUint32(0, Number(bits)), view.getFloat32(0))
)

/** The ends of a range of floats are at most one past the infinities, where `NaN` is. */
const extents = [singles, doubles].map(
  (ranking) => [ranking, ranking.rankOf(1e-9), ranking.rankOf(Infinity) + 2n] as const
)

/** The floats that a range may stand for. */
export const rankingOf = ({ min, max }: Range): Ranking | undefined => {
  const extent = max > -min ? max : -min
  return extents.find(([, least, most]) => extent > least && extent <= most)?.[0]
}
