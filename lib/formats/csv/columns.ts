/** Which column feeds which field. */
import { anything } from '../../schema/read.js'
import type { Field, Schema } from '../../schema/schema.js'
import { accepts, namedParts, shapeOf } from '../../schema/shape.js'
import { simplify } from '../partition-fields.js'
import { unescapeFormula } from './formulas.js'

/** What a codec expects of the cells of a row. */
export interface RowShape {
  /** A row is an array, and the fields are named `0`, `1` and so on. */
  readonly positional: boolean
  readonly fields: ReadonlyMap<string, Field>
  /** Stands for every other column. Without it, they are not read. */
  readonly rest: Schema | undefined
}

/** A codec that shows no structure gets every column. A file need not have the fields that are `spared`. */
export const rowShapeOf = (schema: Schema, spared: ReadonlyArray<string> = []): RowShape => {
  const shape = shapeOf(schema)
  const { leaves, item, entry } = shape
  const isListed = leaves.every(({ kind }) => kind === 'struct' || kind === 'tuple')
  return {
    positional: leaves.every(({ kind }) => kind === 'tuple' || kind === 'list'),
    fields: new Map(
      namedParts(shape).map((one) => [one.name, spared.includes(one.name) ? { ...one, optional: true } : one])
    ),
    rest: entry ?? item ?? (isListed ? undefined : anything())
  }
}

/** The field that each column feeds. `null` is a column that is not read. */
export type Columns = ReadonlyArray<string | null>

/** Whether a cell has nothing but spaces. */
export const isBlank = (cell: string): boolean => cell.trim() === ''

/** How many cells are not blank. */
export const filledCount = (cells: ReadonlyArray<string>): number => cells.filter((cell) => !isBlank(cell)).length

/** Cells up to the last that is not blank: spreadsheets pad rows with separators. */
export const widthOf = (cells: ReadonlyArray<string>): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1

/** A longer cell is not worth simplifying. */
const LONGEST_NAME = 10_000

/** Matches a header to the fields: by their exact names first, and then by simplified ones. */
export const columnsOf = ({ fields, rest }: RowShape, header: ReadonlyArray<string>): Columns => {
  const names = header.slice(0, widthOf(header)).map(unescapeFormula)
  const exact = (name: string): string | undefined => [name, name.trim()].find((form) => fields.has(form))
  const taken = new Set(names.map(exact))
  const others = new Map([...fields.keys()].filter((key) => !taken.has(key)).map((key) => [simplify(key), key]))
  return names.map(
    (name) =>
      exact(name) ??
      (name.length > LONGEST_NAME ? undefined : others.get(simplify(name))) ??
      (rest === undefined || isBlank(name) ? null : name.trim())
  )
}

/** Whether a row has to have a value for a field. */
export const needsValue = ({ optional, schema }: Field): boolean => !optional && !accepts(schema, undefined)

/** The fields that need a column and have none. */
export const missingFrom = ({ fields }: RowShape, columns: Columns): ReadonlyArray<string> =>
  [...fields].filter(([name, field]) => !columns.includes(name) && needsValue(field)).map(([name]) => name)

/** How many columns feed a field that the codec names. */
export const matchedCount = ({ fields }: RowShape, columns: Columns): number =>
  columns.filter((name) => name !== null && fields.has(name)).length
