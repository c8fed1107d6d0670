/** From the cells of a row to a value of the codec. */
import * as E from 'fp-ts/lib/Either.js'
import type { Validation } from 'io-ts'
import { type CellStyle, type Conversion, conversionFor } from './cells.js'
import type { Columns } from './columns.js'
import type { Codec, Field, Shape } from './shape.js'

export type Cells = ReadonlyArray<string>

export interface Column {
  readonly index: number
  readonly name: string
  readonly field: Field
}

/** The columns that are read, in the codec's order: rows come out the same however a file orders its columns. */
export const readColumns = ({ fields, rest }: Shape, columns: Columns): ReadonlyArray<Column> => [
  ...[...fields]
    .map(([name, field]) => ({ index: columns.indexOf(name), name, field }))
    .filter(({ index }) => index >= 0),
  ...columns.flatMap((name, index) =>
    name === null || rest === undefined || fields.has(name) ? [] : [{ index, name, field: rest }]
  )
]

/** Takes rows that have a cell for every column. */
export const rowDecoder = (
  codec: Codec,
  shape: Shape,
  columns: Columns,
  styleOf: (column: number) => CellStyle
): ((cells: Cells) => Validation<unknown>) => {
  const read = readColumns(shape, columns)
  const conversions = read.map(({ field, index }) => conversionFor(field, styleOf(index)))
  const builder = (manner: keyof Conversion): ((cells: Cells) => unknown) => {
    const steps = read.map(({ index, name }, i) => ({ index, name, convert: conversions[i][manner] }))
    if (shape.positional) return (cells) => steps.map(({ index, convert }) => convert(cells[index]))
    return (cells) => {
      const row: Record<string, unknown> = {}
      for (const { index, name, convert } of steps) {
        const value = convert(cells[index])
        if (value !== undefined) row[name] = value
      }
      return row
    }
  }
  const [quickly, thoroughly] = [builder('quick'), builder('thorough')]
  if (conversions.every(({ quick, thorough }) => quick === thorough)) return (cells) => codec.decode(quickly(cells))
  return (cells) => {
    const decoded = codec.decode(quickly(cells))
    return E.isRight(decoded) ? decoded : codec.decode(thoroughly(cells))
  }
}
