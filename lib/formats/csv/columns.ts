/** Which column feeds which field. */
import { unescapeFormula } from './formulas.js'
import { accepts, type Shape } from './shape.js'

/** The field that each column feeds. `null` is a column that is not read. */
export type Columns = ReadonlyArray<string | null>

/** Whether a cell has nothing but spaces. */
export const isBlank = (cell: string): boolean => cell.trim() === ''

/** How many cells are not blank. */
export const filledCount = (cells: ReadonlyArray<string>): number => cells.filter((cell) => !isBlank(cell)).length

/** Cells up to the last that is not blank: spreadsheets pad rows with separators. */
export const widthOf = (cells: ReadonlyArray<string>): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1

/** `First Name`, `first_name` and `firstName` are one name. */
export const simplify = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]/g, '')

/** Matches a header to the fields: by their exact names first, and then by simplified ones. */
export const columnsOf = ({ fields, rest }: Shape, header: ReadonlyArray<string>): Columns => {
  const names = header.slice(0, widthOf(header)).map(unescapeFormula)
  const exact = (name: string): string | undefined => [name, name.trim()].find((form) => fields.has(form))
  const taken = new Set(names.map(exact))
  const others = new Map([...fields.keys()].filter((key) => !taken.has(key)).map((key) => [simplify(key), key]))
  return names.map(
    (name) => exact(name) ?? others.get(simplify(name)) ?? (rest === undefined || isBlank(name) ? null : name.trim())
  )
}

/** The fields that need a column and have none. */
export const missingFrom = ({ fields }: Shape, columns: Columns): ReadonlyArray<string> =>
  [...fields]
    .filter(([name, field]) => !columns.includes(name) && !field.optional && !accepts(field, undefined))
    .map(([name]) => name)

/** How many columns feed a field that the codec names. */
export const matchedCount = ({ fields }: Shape, columns: Columns): number =>
  columns.filter((name) => name !== null && fields.has(name)).length
