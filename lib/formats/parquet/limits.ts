/** What keeps a small file from filling the heap: Parquet can state millions of values in a few bytes. */
import { Failure } from '../../algebra/error.js'
import { tooLarge } from '../errors.js'
import { type Limits, raiseLimit } from '../limits.js'
import type { Element } from './elements.js'
import type { ReadPlan } from './plan.js'
import type { Form } from './reading.js'

/** A `RecordTooLarge` that names the limit. */
export const pastLimit = (file: string, offset: number, problem: string, limit: keyof Limits): Failure =>
  tooLarge(file, offset, `${file}: ${problem}. ${raiseLimit(limit)}.`)

/** Whether values can lie deeper than `most` levels, of which the row is the first. It needs no tree, and so no recursion. */
export const nestsDeeper = (elements: ReadonlyArray<Element>, most: number): boolean => {
  const open: Array<{ left: number; readonly depth: number; readonly isContainer: boolean }> = []
  for (const { children, annotation, repetition } of elements) {
    while (open.at(-1)?.left === 0) open.pop()
    const parent = open.at(-1)
    if (parent !== undefined) parent.left--
    if (!(children > 0)) continue
    // A list or a map is two nodes, and one level.
    const isInner = parent?.isContainer === true && repetition === 'REPEATED'
    const depth = (parent?.depth ?? 0) + (isInner ? 0 : 1)
    if (depth > most) return true
    open.push({ left: children, depth, isContainer: !isInner && (annotation === 'LIST' || annotation === 'MAP') })
  }
  return false
}

/** These objects take as much memory as several other values. */
export const weightOf = (form: Form | undefined): number => (form === 'bytes' ? 5 : form === 'date' ? 2 : 1)

/** The values that a plan gives, with those inside them. `items` is how many items each list is taken to have. */
export const valuesOf = (plan: ReadPlan, items: 0 | 1): number => {
  switch (plan.kind) {
    case 'optional':
    case 'checked':
      return valuesOf(plan.inner, items)
    case 'record':
      return valuesOf(plan.entries, items)
    case 'list':
      return items === 0 ? 1 : 1 + valuesOf(plan.item, items)
    case 'struct':
      return plan.members.reduce((sum, member) => sum + valuesOf(member.plan, items), 1)
    case 'leaf':
      return plan.column.weight
    case 'constant':
      return 1
  }
}

const [BATCH_ROWS, BATCH_VALUES] = [8192, 2 ** 20]

/** How many rows of a plan, or entries of each of its columns, are decoded at once. */
export const batchSizeOf = (row: ReadPlan): number =>
  Math.max(1, Math.min(BATCH_ROWS, Math.floor(BATCH_VALUES / valuesOf(row, 1))))

/** Counts the values of each row of a batch, whose fields are read one after another. */
export class ValueCounts {
  /** The row of the batch that is being read. */
  row = 0
  private first = 0
  private counts: Float64Array | undefined
  private readonly fixed: number

  constructor(
    private readonly path: string,
    private readonly limit: number,
    plan: ReadPlan
  ) {
    this.fixed = valuesOf(plan, 0) - 1
  }

  /** Starts a batch, at the row of the file that has so many before it. */
  start(preceding: number): void {
    this.first = preceding
    this.counts?.fill(0)
    this.row = 0
    if (this.fixed > this.limit) this.refuse()
  }

  add(count: number): void {
    if (((this.counts ??= new Float64Array(BATCH_ROWS))[this.row] += count) + this.fixed > this.limit) this.refuse()
  }

  private refuse(): never {
    const problem = `row ${this.first + this.row + 1} has over ${this.limit} values`
    throw pastLimit(this.path, 0, problem, 'valuesPerRecord')
  }
}
