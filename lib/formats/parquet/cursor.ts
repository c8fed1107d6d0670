/** Puts the values of nested columns back together, a row at a time, by their levels (the Dremel encoding). */
import { ABSENT, REJECTED, type Validator } from '../../schema/validator.js'
import type { Column } from '../../serialization/layout.js'
import { toArray } from '../../serialization/vector.js'
import { isInstance } from '../../support/realm.js'
import { setField } from '../proto-field.js'
import { type ValueCounts, valuesOf } from './limits.js'
import type { ChunkReader, Entries } from './pages.js'
import { columnsOf, type LeafColumn, type Member, type ReadPlan } from './plan.js'
import { reject } from './proof.js'

/** A place in a column, entry by entry. */
export class EntryCursor {
  private entries: Entries = { count: 0, values: [] }
  private values: Column | undefined
  private at = 0
  private nextValue = 0
  private readonly column: LeafColumn

  constructor(
    private readonly chunk: ChunkReader,
    private readonly entriesAtOnce: number
  ) {
    this.column = chunk.column
  }

  /** The entries up to the end of the page, which is 0 only at the end of the chunk. */
  available(): number {
    const atHand = this.entries.count - this.at
    return atHand === 0 ? this.chunk.available() : atHand + this.chunk.left
  }

  /** The rows that start in the entries at hand. All but the last of them also end there. */
  rowsAtOnce(most: number): number {
    if (this.column.repetition === 0) return this.entries.count - this.at + this.chunk.rowsAtOnce()
    if (!this.hasEntry()) return 0
    const { count, repetitions = [] } = this.entries
    let rows = 1
    for (let i = this.at + 1; i < count && rows < most; i++) if (repetitions[i] === 0) rows++
    return rows
  }

  definition(): number {
    if (!this.hasEntry()) this.fail()
    return this.entries.definitions?.[this.at] ?? this.column.definition
  }

  repetition(): number {
    return this.hasEntry() ? (this.entries.repetitions?.[this.at] ?? 0) : 0
  }

  take(): unknown {
    if (this.definition() !== this.column.definition) this.fail()
    this.at++
    return (this.values ??= toArray(this.entries.values))[this.nextValue++]
  }

  /** Steps over a null or an empty list within `depth` lists. DuckDB gives a null array of fixed size all its entries. */
  skipAbsent(depth: number): void {
    do {
      if (this.definition() === this.column.definition) this.fail()
      this.at++
    } while (this.column.repetition > depth && this.repetition() > depth)
  }

  /** Steps over rows. */
  skip(count: number): void {
    const isInList = this.column.repetition > 0
    for (let left = count; left > 0; left--) {
      if (!isInList && this.at === this.entries.count) return this.chunk.skip(left)
      do {
        if (this.definition() === this.column.definition) this.nextValue++
        this.at++
      } while (isInList && this.repetition() > 0)
    }
  }

  /** As `ChunkReader.jump`. */
  jump(from: number, to: number): number {
    const row = this.chunk.jump(from, to)
    if (row > from) this.at = this.entries.count
    return row
  }

  fail(): never {
    return this.chunk.fail()
  }

  private hasEntry(): boolean {
    if (this.at < this.entries.count) return true
    if (this.chunk.available() === 0) return false
    this.entries = this.chunk.read(Math.min(this.chunk.rowsAtOnce(), this.entriesAtOnce))
    this.values = undefined
    this.at = this.nextValue = 0
    return true
  }
}

/** Makes an object or a tuple. `__proto__` is a name like any other. */
export const structOf = (
  members: ReadonlyArray<Member>,
  isTuple: boolean,
  valueOf: (member: number) => unknown
): unknown => {
  if (isTuple) return members.map((_, i) => valueOf(i))
  const object: Record<string, unknown> = {}
  for (let i = 0; i < members.length; i++) {
    const [{ name }, value] = [members[i], valueOf(i)]
    if (value !== ABSENT) setField(object, name, value)
  }
  return object
}

const accepted = (value: unknown): unknown => (value === REJECTED ? reject() : value)

/** What a `checked` plan makes of a value. io-ts keeps a value that equals its result, as 0 does -0. */
export const decodeWith = (validate: Validator, value: unknown): unknown => {
  const decoded = accepted(validate(value === ABSENT ? undefined : value))
  return decoded === value ? value : decoded
}

/** Gives a function that reads the next value of a plan. */
export const assembler = (
  plan: ReadPlan,
  cursorOf: (column: LeafColumn) => EntryCursor,
  counts: ValueCounts
): (() => unknown) => {
  const cursors = columnsOf(plan).map(cursorOf)
  const [first] = cursors
  const skipping = <A>(value: A, depth: number): A => {
    for (const cursor of cursors) cursor.skipAbsent(depth)
    return value
  }
  switch (plan.kind) {
    case 'constant': {
      const { value } = plan
      return isInstance(value, Date) ? () => new Date(value) : () => value
    }
    case 'leaf':
      return () => first.take()
    case 'checked': {
      const inner = assembler(plan.inner, cursorOf, counts)
      return () => decodeWith(plan.validate, inner())
    }
    case 'optional': {
      const inner = assembler(plan.inner, cursorOf, counts)
      return () => (first.definition() < plan.level ? accepted(skipping(plan.absent, plan.repetition)) : inner())
    }
    case 'list': {
      const [next, size] = [assembler(plan.item, cursorOf, counts), valuesOf(plan.item, 0)]
      const item = (): unknown => (counts.add(size), next())
      return () => {
        if (first.definition() < plan.level) return skipping([], plan.repetition - 1)
        const items = [item()]
        while (first.repetition() === plan.repetition) items.push(item())
        return items
      }
    }
    case 'record': {
      const entries = assembler(plan.entries, cursorOf, counts)
      return () => Object.fromEntries(entries() as Iterable<readonly [string, unknown]>)
    }
    case 'struct': {
      const readers = plan.members.map((member) => assembler(member.plan, cursorOf, counts))
      const witness = plan.witness && assembler(plan.witness, cursorOf, counts)
      const valueOf = (member: number): unknown => readers[member]()
      return () => (witness?.(), structOf(plan.members, plan.isTuple, valueOf))
    }
  }
}
