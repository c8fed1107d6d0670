/**
 * An `Ord` is a black box, but most go by a few fields of the key, one after another. So we infer the fields from how
 * it compares a sample, sort by them with radix, and check each key against the next with the `Ord` itself. Only the
 * stable sort passes that check, so a wrong guess costs time and nothing else.
 */
import type { Ord } from 'fp-ts/lib/Ord.js'
import { mix } from '../../keys/murmur.js'
import { refuseUnordered } from '../../keys/ordering.js'
import { pick, toArray, type Values } from '../../serialization/vector.js'
import type { Pausable } from '../../support/pausable.js'
import { compareField, type SortField, fieldsOf, mayLackSome, valuesOfField } from './key-fields.js'
import { RadixSort } from './radix-sort.js'

const SAMPLES = 96
const MOST_FIELDS = 8
const MOST_ATTEMPTS = 3
const KEYS_AT_ONCE = 1024

export type Compare = (a: unknown, b: unknown) => number

/** Two keys, and the sign of their comparison. */
interface Comparison {
  readonly a: unknown
  readonly b: unknown
  readonly sign: number
}

const compared = (keys: Values, ord: Ord<unknown>, first: number, second: number): Comparison => {
  const [a, b] = pick(keys, Int32Array.of(first, second))
  const sign = ord.compare(a, b)
  return { a, b, sign: sign > 0 ? 1 : sign < 0 ? -1 : 0 }
}

/** Compares keys from all over that the fields so far leave tied. */
const sampleTies = (keys: Values, ord: Ord<unknown>, { order, ties }: RadixSort): ReadonlyArray<Comparison> => {
  const sample: Array<Comparison> = []
  const stride = Math.ceil(ties.length / SAMPLES)
  for (let at = ties.indexOf(1), runEnd = 0; at > 0; at = ties.indexOf(1, at + stride)) {
    if (at >= runEnd) runEnd = Math.min(ties.indexOf(0, at) >>> 0, ties.length)
    // Neighbours in the input are often alike, so every other pair is further apart.
    const distance = sample.length % 2 === 0 ? 0 : mix(0, at) >>> 0
    sample.push(compared(keys, ord, order[at - 1], order[at + (distance % (runEnd - at))]))
  }
  return sample
}

interface Choice {
  readonly field: SortField
  readonly descending: boolean
  /** How many comparisons it explains. */
  readonly explained: number
}

/** The field that explains the most comparisons, of those that contradict none. */
const bestField = (sample: ReadonlyArray<Comparison>): Choice | undefined => {
  const unequal = sample.filter(({ sign }) => sign !== 0)
  const fields = [unequal[0].a, unequal[unequal.length - 1].b].flatMap((key) => fieldsOf(key))
  let best: Choice | undefined
  for (const field of fields) {
    let [agreeing, opposite, unexplained] = [0, 0, 0]
    for (const { a, b, sign } of sample) {
      const own = compareField(field, a, b)
      if (own !== 0 && sign === 0) unexplained++
      else if (own === sign) agreeing += Math.abs(own)
      else opposite += Math.abs(own)
      if (unexplained > 0 || (agreeing > 0 && opposite > 0)) break
    }
    const explained = unexplained > 0 || (agreeing > 0 && opposite > 0) ? 0 : agreeing + opposite
    if (explained > (best?.explained ?? 0)) best = { field, descending: opposite > 0, explained }
  }
  return best
}

/** `mistakes` are the comparisons that earlier guesses got wrong. */
function* guess(
  keys: Values,
  ord: Ord<unknown>,
  mistakes: ReadonlyArray<Comparison>
): Pausable<Int32Array | undefined> {
  const sort = new RadixSort(keys.length)
  let tiedMistakes = mistakes
  for (let fields = 0; fields < MOST_FIELDS; fields++) {
    const sample = [...sampleTies(keys, ord, sort), ...tiedMistakes]
    if (sample.every(({ sign }) => sign === 0)) break
    const best = bestField(sample)
    if (best === undefined) return undefined
    const values = valuesOfField(keys, best.field)
    // A key that lacks the field may be equal to every other, which a check of its neighbours need not show.
    if (mayLackSome(values)) refuseUnordered(toArray(keys), ord)
    yield* sort.refine(values, best.descending)
    tiedMistakes = tiedMistakes.filter(({ a, b }) => compareField(best.field, a, b) === 0)
  }
  return sort.order
}

/** The first two neighbours that a stable sort would not have in this order. */
const mistakeAmong = (keys: Values, compare: Compare, some: Int32Array): Comparison | undefined => {
  const sorted = pick(keys, some)
  for (let i = 1; i < sorted.length; i++) {
    const sign = compare(sorted[i - 1], sorted[i])
    if (sign > 0 || (!(sign < 0) && some[i - 1] > some[i]))
      return { a: sorted[i - 1], b: sorted[i], sign: Number(sign > 0) }
  }
  return undefined
}

function* firstMistake(keys: Values, compare: Compare, order: Int32Array): Pausable<Comparison | undefined> {
  for (let from = 0; from < order.length - 1; from += KEYS_AT_ONCE) {
    const mistake = mistakeAmong(keys, compare, order.subarray(from, from + KEYS_AT_ONCE + 1))
    if (mistake !== undefined) return mistake
    yield
  }
  return undefined
}

/** The positions of the keys in their stable order, if the ordering goes by their fields. `check` has the last word. */
export function* inferredOrder(keys: Values, ord: Ord<unknown>, check: Compare): Pausable<Int32Array | undefined> {
  const mistakes: Array<Comparison> = []
  while (mistakes.length < MOST_ATTEMPTS) {
    const order = yield* guess(keys, ord, mistakes)
    const mistake = order === undefined ? undefined : yield* firstMistake(keys, check, order)
    if (mistake === undefined) return order
    mistakes.push(mistake)
  }
  return undefined
}
