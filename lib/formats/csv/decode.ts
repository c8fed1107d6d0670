/** From the cells of a row to a value of the codec. */
import * as E from 'fp-ts/lib/Either.js'
import type { Validation } from 'io-ts'
import type { Codec, Field, Schema } from '../../schema/schema.js'
import { detached } from '../../support/detach.js'
import type { PartitionField } from '../partition-fields.js'
import { setField } from '../proto-field.js'
import { rejectionOf } from '../validation.js'
import { type CellStyle, type Conversion, conversionFor, otherReadings } from './cells.js'
import { type Columns, needsValue, type RowShape } from './columns.js'
import type { Cells } from './parse.js'

/** A column that is read, with its position in the file and the field that it feeds. */
export interface BoundColumn {
  readonly index: number
  readonly name: string
  readonly field: Field
}

/** The columns that are read, in the codec's order: rows come out the same however a file orders its columns. */
export const readColumns = ({ fields, rest }: RowShape, columns: Columns): ReadonlyArray<BoundColumn> => [
  ...[...fields]
    .map(([name, field]) => ({ index: columns.indexOf(name), name, field }))
    .filter(({ index }) => index >= 0),
  ...columns.flatMap((name, index) =>
    name === null || rest === undefined || fields.has(name)
      ? []
      : [{ index, name, field: { name, schema: rest, optional: false } }]
  )
]

/** One property of a row, and where its value comes from. */
export interface Binding extends Conversion {
  readonly name: string
  /** Nothing, for a value that is the same in every row: that of a partition folder, `null` or `undefined`. */
  readonly column: BoundColumn | undefined
  /** The row has the property even where its value is `undefined`. */
  readonly required: boolean
  readonly otherReadings: (text: string) => ReadonlyArray<unknown>
}

/** The properties of a row, in the codec's order. */
export const bindingsOf = (
  shape: RowShape,
  columns: Columns,
  constants: ReadonlyArray<PartitionField>,
  styleOf: (column: number) => CellStyle
): ReadonlyArray<Binding> => {
  const read = new Map(readColumns(shape, columns).map((column) => [column.name, column]))
  const values = new Map(constants)
  const names = new Set(shape.positional ? read.keys() : [...shape.fields.keys(), ...read.keys(), ...values.keys()])
  return [...names].map((name) => {
    const [column, field] = [read.get(name), shape.fields.get(name)]
    const isLacking = column === undefined && !values.has(name) && field !== undefined && needsValue(field)
    const value = isLacking ? null : values.get(name)
    const constant = (): unknown => (value instanceof Date ? new Date(value) : value)
    const { quick, thorough } =
      column === undefined
        ? { quick: constant, thorough: constant }
        : conversionFor(column.field, styleOf(column.index))
    return {
      name,
      column,
      otherReadings: (text) => (column === undefined ? [] : otherReadings(text, styleOf(column.index))),
      required: shape.positional || field?.optional === false,
      quick,
      thorough
    }
  })
}

/** A decoder of `io-ts/Decoder` shows no structure, so each field that it rejects is offered its other readings. */
const byItsErrors = (
  codec: Codec,
  row: Record<string, unknown>,
  bindings: ReadonlyArray<Binding>
): Validation<unknown> => {
  const tried = new Map<string, { readonly first: Validation<unknown>; readonly left: Array<unknown> }>()
  for (;;) {
    const decoded = codec.decode(row)
    if (E.isRight(decoded)) return decoded
    const { field } = rejectionOf(decoded.left)
    const binding = bindings.find(({ name }) => name === field)
    if (binding === undefined) return decoded
    const trial = tried.get(field) ?? { first: decoded, left: [...binding.otherReadings(String(row[field]))] }
    if (trial.left.length === 0) return trial.first
    tried.set(field, trial)
    row[field] = trial.left.shift()
  }
}

/** `emptyTexts` are the positions of the cells that are empty text and not missing. */
export type RowDecoder = (cells: Cells, emptyTexts?: ReadonlyArray<number>) => Validation<unknown>

/** Takes rows that have a cell for every column. */
export const rowDecoder = (
  { codec, kind }: Schema,
  { positional }: RowShape,
  bindings: ReadonlyArray<Binding>
): RowDecoder => {
  const builder = (manner: keyof Conversion): ((...row: Parameters<RowDecoder>) => unknown) => {
    const steps = bindings.map(({ name, column, required, [manner]: convert }) => ({
      name,
      index: column?.index ?? 0,
      required,
      convert
    }))
    if (positional)
      return (cells, emptyTexts) =>
        steps.map(({ index, convert }) => convert(detached(cells[index]), emptyTexts?.includes(index)))
    return (cells, emptyTexts) => {
      const row: Record<string, unknown> = {}
      for (const { index, name, required, convert } of steps) {
        const value = convert(detached(cells[index]), emptyTexts?.includes(index))
        if (required || value !== undefined) setField(row, name, value)
      }
      return row
    }
  }
  const [quickly, thoroughly] = [builder('quick'), builder('thorough')]
  if (!('validate' in codec)) return (cells) => byItsErrors(codec, quickly(cells) as Record<string, unknown>, bindings)
  // A codec that only resembles its fields may have a fallback for text that it does not take, so it gets no quick try.
  if (kind === 'custom') return (cells, emptyTexts) => codec.decode(thoroughly(cells, emptyTexts))
  const isDecisive = bindings.every(({ quick, thorough }) => quick === thorough)
  return (cells, emptyTexts) => {
    const decoded = codec.decode(quickly(cells, emptyTexts))
    return isDecisive || E.isRight(decoded) ? decoded : codec.decode(thoroughly(cells, emptyTexts))
  }
}
