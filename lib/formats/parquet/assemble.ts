/** Puts the values of a row group's columns back into the fields of rows, by their levels (the Dremel encoding). */
import { isInstance } from '../../support/realm.js'
import type { Column, Page } from './pages.js'
import { columnsOf, type Member, type Plan } from './plan.js'

const NO_PAGE: Page = { count: 0, values: [] }

/** Looks the value up in the dictionary, if there is one. */
export const valueAt = ({ values, indices }: Pick<Page, 'values' | 'indices'>, at: number): unknown =>
  values[indices === undefined ? at : indices[at]]

/** A place in a column. */
export class Cursor {
  private page = NO_PAGE
  private at = 0
  private nextValue = 0

  constructor(
    private readonly column: Column,
    private readonly pages: Iterator<Page, void>,
    readonly fail: () => never
  ) {}

  /** How many entries are at hand, which is 0 only at the end. */
  available(): number {
    if (this.at === this.page.count) {
      this.page = this.pages.next().value ?? NO_PAGE
      this.at = this.nextValue = 0
    }
    return this.page.count - this.at
  }

  definition(): number {
    if (this.available() === 0) this.fail()
    return this.page.definitions?.[this.at] ?? this.column.definition
  }

  repetition(): number {
    return this.available() === 0 ? 0 : (this.page.repetitions?.[this.at] ?? 0)
  }

  /** Steps over a null or an empty list within `depth` lists. DuckDB gives a null array of fixed size all its entries. */
  skip(depth: number): void {
    do {
      if (this.definition() === this.column.definition) this.fail()
      this.at++
    } while (this.column.repetition > depth && this.repetition() > depth)
  }

  take(): unknown {
    if (this.definition() !== this.column.definition) this.fail()
    this.at++
    return valueAt(this.page, this.nextValue++)
  }

  /** The next `count` entries at once, if they are at hand and their page has no nulls. */
  takeDense(count: number): Vector | undefined {
    if (this.page.definitions !== undefined) return undefined
    this.nextValue = this.at += count
    return { values: this.page.values, indices: this.page.indices, offset: this.at - count }
  }
}

/** One field of consecutive rows. */
export interface Vector extends Pick<Page, 'values' | 'indices'> {
  readonly offset: number
}

/** `__proto__` is a name like any other. */
const put = (object: Record<string, unknown>, name: string, value: unknown): void => {
  if (name === '__proto__')
    Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true })
  else object[name] = value
}

/** Makes an object or a tuple. An optional member with no value is left out. */
export const structOf = (
  members: ReadonlyArray<Member>,
  isTuple: boolean,
  valueOf: (member: number) => unknown
): unknown => {
  if (isTuple) return members.map((_, i) => valueOf(i))
  const object = {}
  for (let i = 0; i < members.length; i++) {
    const value = valueOf(i)
    if (value !== undefined || !members[i].optional) put(object, members[i].name, value)
  }
  return object
}

type Cursors = (column: Column) => Cursor

const readerOf = (plan: Plan, cursorOf: Cursors): (() => unknown) => {
  const cursors = columnsOf(plan).map(cursorOf)
  const [first] = cursors
  const skipping = <A>(value: A, depth: number): A => {
    for (const cursor of cursors) cursor.skip(depth)
    return value
  }
  switch (plan.kind) {
    case 'constant': {
      const { value } = plan
      return isInstance(value, Date) ? () => new Date(value) : () => value
    }
    case 'leaf':
      return () => first.take()
    case 'optional': {
      const inner = readerOf(plan.inner, cursorOf)
      return () => (first.definition() < plan.level ? skipping(plan.absent, plan.repetition) : inner())
    }
    case 'list': {
      const item = readerOf(plan.item, cursorOf)
      return () => {
        if (first.definition() < plan.level) return skipping([], plan.repetition - 1)
        const items = [item()]
        while (first.repetition() === plan.repetition) items.push(item())
        return items
      }
    }
    case 'record': {
      const entries = readerOf(plan.entries, cursorOf)
      return () => Object.fromEntries(entries() as Iterable<readonly [string, unknown]>)
    }
    case 'struct': {
      const readers = plan.members.map((member) => readerOf(member.plan, cursorOf))
      const witness = plan.witness && readerOf(plan.witness, cursorOf)
      const valueOf = (member: number): unknown => readers[member]()
      return () => (witness?.(), structOf(plan.members, plan.isTuple, valueOf))
    }
  }
}

/** Reads one field of the row, for many rows at a time. */
export interface FieldReader {
  /** The most rows that it should be asked for next. */
  readonly available: () => number
  readonly take: (count: number) => Vector
}

/** A flat column with no nulls is handed on as its page has it. */
export const fieldReader = (plan: Plan, cursorOf: Cursors): FieldReader => {
  const read = readerOf(plan, cursorOf)
  const cursors = columnsOf(plan).map(cursorOf)
  const isFlat = (plan.kind === 'optional' ? plan.inner : plan).kind === 'leaf'
  const oneByOne = (count: number): Vector => {
    const values = new Array<unknown>(count)
    for (let i = 0; i < count; i++) values[i] = read()
    return { values, indices: undefined, offset: 0 }
  }
  return {
    // A row has an entry in every column, so a batch holds about a page of each however large its rows are.
    available: () => cursors.reduce((least, cursor) => Math.min(least, cursor.available() || cursor.fail()), Infinity),
    take: (count) => (isFlat ? cursors[0].takeDense(count) : undefined) ?? oneByOne(count)
  }
}
