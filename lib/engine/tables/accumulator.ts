/**
 * An `Aggregator` as generated code. Its plain form makes a summary of each element and concatenates it, which
 * allocates at every level of a `struct`. This keeps each running value in an array, at the id of its key.
 */
import type { AggregatorParts, Extreme } from '../../algebra/aggregator.js'
import type { Description } from '../../algebra/description.js'
import { isNaturalOrder } from '../../keys/ordering.js'
import { structsOf, tuplesOf } from '../../serialization/composites.js'
import { copier } from '../../serialization/copy.js'
import { Dictionary } from '../../serialization/dictionary.js'
import { asDoubles } from '../../serialization/numbers.js'
import { Numbers, type Values } from '../../serialization/vector.js'
import { canCompile, specialised } from '../../support/compile.js'
import { doubleSlots } from '../../support/packed.js'
import type { FastPaths } from '../fast-paths.js'
import { freshArray } from '../memory/pages.js'

/** An array for each running value. V8 leaves numbers unboxed in one for as long as it holds nothing else. */
export type Running = ReadonlyArray<Array<unknown>>

/** Takes something in for the key `id`, which is either known or the next. */
export type Accumulate = (running: Running, id: number, a: unknown) => void

export interface Accumulator {
  readonly empty: () => Running
  /** For an element. */
  readonly add: Accumulate
  /** For the summary of some elements. */
  readonly merge: Accumulate
  /** `add` for one key, as the step of a fold. */
  readonly step: (running: unknown, a: unknown) => unknown
  /** The values of the aggregator's monoid that some keys have reached. */
  readonly summaries: (running: Running, from: number, to: number) => Values
}

type Parts = AggregatorParts<unknown, unknown, unknown>

type Summaries = (columns: ReadonlyArray<Values>, length: number) => Values

/** With more, the code would be too long for V8 to optimise. */
const MOST_COLUMNS = 120

class AccumulatorCode {
  readonly callees: Array<unknown> = []
  readonly columns: Array<() => Array<unknown>> = []
  readonly adding: Array<string> = []
  readonly merging: Array<string> = []

  /** Adds the code that takes in the element `x`, and the code that takes in the summary `s`. */
  visit(parts: Parts, x: string, s: string): Summaries {
    const { composition } = parts
    switch (composition?._tag) {
      case 'Count':
        return this.total('1', s)
      case 'Sum':
        return this.total(x, s)
      case 'Mean':
        return this.mean(this.callee(parts.monoid), x, s)
      case 'Contramap': {
        const y = `x${this.adding.length}`
        this.adding.push(`const ${y} = ${this.callee(composition.f)}(${x})`)
        return this.visit(composition.inner, y, s)
      }
      case 'Product': {
        const members = composition.members.map((member, i) => this.visit(member, x, `${s}[${i}]`))
        return (columns, length) =>
          tuplesOf(
            members.map((member) => member(columns, length)),
            length
          )
      }
      case 'Reduce': {
        const next = this.reducing(this.callee(composition.concat), composition.extreme)
        const value = this.column(freshArray, [x, next(x)], [`${s}.value`, next(`${s}.value`)])
        return (columns, length) =>
          structsOf({ _tag: new Dictionary(['Some'], new Int32Array(length)), value: value(columns, length) }, length)
      }
      case undefined: {
        const monoid = this.callee(parts.monoid)
        const adder = this.callee(parts.add ?? parts.prepare)
        const plus = (m: string): string =>
          parts.add === undefined ? `${monoid}.concat(${m}, ${adder}(${x}))` : `${adder}(${m}, ${x})`
        const first = plus(`${this.callee(copier(parts.monoid.empty))}()`)
        return this.column(freshArray, [first, plus('known')], [s, `${monoid}.concat(known, ${s})`])
      }
    }
  }

  private total(x: string, s: string): Summaries {
    return this.column(() => doubleSlots(0), [`0 + ${x}`, `known + ${x}`], [s, `known + ${s}`])
  }

  private mean(monoid: string, x: string, s: string): Summaries {
    const at =
      this.columns.push(
        () => doubleSlots(0),
        () => doubleSlots(0)
      ) - 2
    const plus = (total: string, count: string): string => `{ const totals = running[${at}], counts = running[${at + 1}]
      if (id === totals.length) { totals.push(0 + ${total}); counts.push(${count}) }
      else { const total = totals[id] + ${total}, count = counts[id]
        if (total - total === 0 && count > 0 && ${count} > 0) { totals[id] = total; counts[id] = count + ${count} }
        else { const both = ${monoid}.concat([totals[id], count], [${total}, ${count}]); totals[id] = both[0]; counts[id] = both[1] } } }`
    this.adding.push(plus(x, '1'))
    this.merging.push(plus(`${s}[0]`, `${s}[1]`))
    return (columns, length) => tuplesOf([columns[at], columns[at + 1]], length)
  }

  private reducing(concat: string, extreme: Extreme | undefined): (x: string) => string {
    return (x) => {
      const plainly = `${concat}(known, ${x})`
      if (extreme === undefined || !isNaturalOrder(Object(extreme.ord) as object)) return plainly
      const [low, high] = extreme.sign === 1 ? ['known', x] : [x, 'known']
      return `${low} < ${high} ? ${x} : ${low} > ${high} || ${low} === ${high} ? known : ${plainly}`
    }
  }

  /** Each pair of expressions has the first value of a key, and the next one after `known`. */
  private column(empty: () => Array<unknown>, ...ways: ReadonlyArray<readonly [string, string]>): Summaries {
    const at = this.columns.push(empty) - 1
    const [adding, merging] = ways.map(
      ([first, next]) => `{ const column = running[${at}]
        if (id === column.length) column.push(${first}); else { const known = column[id]; column[id] = ${next} } }`
    )
    this.adding.push(adding)
    this.merging.push(merging)
    return (columns) => columns[at]
  }

  private callee(value: unknown): string {
    return `f${this.callees.push(value) - 1}`
  }
}

const byColumn = (values: ReadonlyArray<unknown>): Values => {
  const doubles = asDoubles(values)
  return doubles === undefined ? values : new Numbers(doubles)
}

type Factory = (callees: ReadonlyArray<unknown>) => Pick<Accumulator, 'add' | 'merge' | 'step'>

const compiled = (parts: Parts): Accumulator | undefined => {
  const code = new AccumulatorCode()
  const summaries = code.visit(parts, 'x', 's')
  const { callees, columns, adding, merging } = code
  if (columns.length === 0 || columns.length > MOST_COLUMNS) return undefined
  const source = `([${callees.map((_, i) => `f${i}`).join()}]) => ({
    add: function accumulate(running, id, x) { ${adding.join(';\n')} },
    step: function accumulateOne(running, x) { const id = 0; ${adding.join(';\n')}; return running },
    merge: function mergeSummary(running, id, s) { ${merging.join(';\n')} }
  })`
  return {
    ...(specialised(callees, source, () => source) as Factory)(callees),
    empty: () => columns.map((empty) => empty()),
    summaries: (running, from, to) =>
      summaries(
        running.map((column) => byColumn(column.slice(from, to))),
        to - from
      )
  }
}

const accumulators = new WeakMap<object, Accumulator | undefined>()

/** For a fold or a combiner that runs an `Aggregator`. */
export const accumulatorOf = (
  description: Description | undefined,
  { compiledAggregators }: FastPaths
): Accumulator | undefined => {
  if (!compiledAggregators || description?._tag !== 'Aggregate' || !canCompile()) return undefined
  const { aggregator } = description
  if (!accumulators.has(aggregator)) accumulators.set(aggregator, compiled(aggregator as Parts))
  return accumulators.get(aggregator)
}
