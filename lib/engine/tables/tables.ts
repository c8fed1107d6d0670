/** In-memory aggregation by key. Keys are numbered, and leave, in first-seen order. */
import { toArray } from '../../serialization/vector.js'
import { canCompile, specialised } from '../../support/compile.js'
import type { Combining } from '../contract.js'
import { Columns } from '../loops/columns.js'
import { arrayPages, freshArray, type PairPage, pieces } from '../memory/pages.js'
import { sizeOfItems } from '../../serialization/sizes.js'
import type { Accumulate, Accumulator, Running } from './accumulator.js'
import { TableKeys } from './table-keys.js'

export interface Table {
  readonly keys: TableKeys
  /** Takes a pair from the parent numbered `side`, or one that `dump` gave. */
  readonly add: (key: unknown, value: unknown, side: number) => void
  readonly addPage: (page: PairPage, side: number) => void
  /** Gives what a table with no accumulator has to `add` to be in the same state. */
  readonly dump: (visit: (id: number, value: unknown, side: number) => void) => void
  readonly bytes: () => number
  readonly pages: () => Iterable<PairPage>
  /** Of a table that keeps values: the id of a key that has at least half of them, and the number of sides. */
  readonly hotKey?: () => readonly [id: number, sides: number] | undefined
}

/** The side of a value that is a combiner already. */
const COMBINED = -1

/** Enough to be worth scattering among many blocks. */
const KEYS_PER_PAGE = 65_536

/** What generated code calls to combine a value with those of its key. */
export interface Combine extends Pick<Combining, 'create' | 'mergeValue'> {
  /** If there is one, it takes the place of the other two. */
  readonly accumulate: Accumulate | undefined
}

/** `CombineTable.combine` as text, with `running` and the fields of a `Combine` in scope. It declares `mayGrow`. */
export const combineCode = (id: string, value: string): string => `
  let mayGrow = true;
  if (accumulate !== undefined) accumulate(running, ${id}, ${value});
  else {
    const combiners = running[0];
    if (${id} < combiners.length) mayGrow = typeof (combiners[${id}] = mergeValue(combiners[${id}], ${value})) !== 'number';
    else Array.prototype.push.call(combiners, create(${value}));
  }`

type CombineAll = (chunk: Columns, ids: Int32Array, running: Running, combine: Combine) => void

const combineAllSource = (opening: string): string =>
  `function combineAll(chunk, ids, running, { create, mergeValue, accumulate }) {
    const from = 0, to = ids.length;
    ${opening} const id = ids[i]; ${combineCode('id', 'x0')} }
  }`

export const combineOf = ({ create, mergeValue, merges }: Combining, accumulator?: Accumulator): Combine => ({
  create,
  mergeValue,
  accumulate: merges === true ? accumulator?.merge : accumulator?.add
})

export class CombineTable implements Table {
  /** Without an accumulator, it is the one array of combiners. */
  readonly running: Running
  private readonly functions: Combine

  constructor(
    combining: Combining,
    readonly keys = new TableKeys(),
    private readonly accumulator?: Accumulator
  ) {
    this.running = accumulator?.empty() ?? [freshArray()]
    this.functions = combineOf(combining, accumulator)
  }

  add(key: unknown, value: unknown, side: number): void {
    const id = this.keys.locate(key, true)
    if (side === COMBINED) this.running[0].push(value)
    else this.combine(id, value)
  }

  addPage(page: PairPage): void {
    const { functions } = this
    for (const { items, values } of pieces(page) as Iterable<PairPage>) {
      const ids = new Int32Array(items.length)
      this.keys.locateAll(items, true, ids)
      if (!canCompile()) {
        toArray(values).forEach((value, i) => this.combine(ids[i], value))
        continue
      }
      const chunk = new Columns({ items: values })
      const combineAll = specialised(Object.values(functions), chunk.opening, () => combineAllSource(chunk.opening))
      ;(combineAll as CombineAll)(chunk, ids, this.running, functions)
    }
  }

  dump(visit: (id: number, value: unknown, side: number) => void): void {
    const { size } = this.keys
    let id = 0
    for (const { items } of arrayPages({
      items: this.accumulator?.summaries(this.running, 0, size) ?? this.running[0]
    })) {
      for (const combiner of items) visit(id++, combiner, COMBINED)
    }
  }

  bytes(): number {
    return this.running.reduce((sum, column) => sum + sizeOfItems(column), this.keys.bytes())
  }

  *pages(): Iterable<PairPage> {
    const { keys, running, accumulator } = this
    for (let from = 0; from < keys.size; from += KEYS_PER_PAGE) {
      const to = Math.min(from + KEYS_PER_PAGE, keys.size)
      yield {
        items: keys.slice(from, to),
        values: accumulator?.summaries(running, from, to) ?? running[0].slice(from, to)
      }
    }
  }

  private combine(id: number, value: unknown): void {
    const { create, mergeValue, accumulate } = this.functions
    const [combiners] = this.running
    if (accumulate !== undefined) accumulate(this.running, id, value)
    else if (id < combiners.length) combiners[id] = mergeValue(combiners[id], value)
    else combiners.push(create(value))
  }
}
