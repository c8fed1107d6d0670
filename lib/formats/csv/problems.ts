/** Why a row is bad, and what to do about it. */
import type { Field } from '../../schema/schema.js'
import { hasLogical } from '../../schema/shape.js'
import { describe } from '../../support/describe.js'
import { counted } from '../../support/words.js'
import { type Rejection, USE_A_PATTERN } from '../validation.js'
import { type CellStyle, jsonProblem, cellKindOf, meansNoValue } from './cells.js'
import { widthOf } from './columns.js'
import { dateProblem, guessesDates } from './dates.js'
import { numberProblem, spellingProblem } from './numbers.js'
import { type CsvDialect, type CsvRow, SPARK_ESCAPES } from './parse.js'

/** For a last row that sums the others. */
export const TOTALS: Rejection = {
  field: '',
  problem: "this row holds the totals of those above it. Set { totalsRow: 'skip' }, or 'keep' if it is data"
}

/** For a row that speaks against the dialect of its folder. */
export const OTHER_ESCAPES: Rejection = {
  field: '',
  problem:
    "this file has a name of Spark's, but this row lacks its escapes, and other rows differ in the two dialects. " +
    "Set { dialect: 'rfc4180' } or { dialect: 'spark' }"
}

/** For a row with too many cells or too few. */
export const wrongWidth = ({ cells, text }: CsvRow, width: number, { quoting }: CsvDialect): Rejection => {
  const cures = [
    ...(quoting === 'rfc4180' && text.includes('\\"') ? [SPARK_ESCAPES] : []),
    ...(cells.length > width ? ['A cell that holds the delimiter needs quotes'] : []),
    widthOf(cells) > width
      ? 'If the whole file is cut wrongly, set the delimiter or columns option'
      : 'If rows differ only in the empty cells at their ends, set { ragged: true }'
  ]
  const problem = `the row has ${counted(cells.length, 'cell')} for ${counted(width, 'column')}`
  return { field: '', problem: [problem, ...cures].join('. ') }
}

/** What the codec said of a cell, with what only the reader knows. */
export const cellProblem = (
  { field: name, problem }: Rejection,
  field: Field,
  text: string,
  style: CellStyle
): string => {
  const withCure = (cure: string | undefined): string => (cure === undefined ? problem : `${problem}. ${cure}`)
  // Where the codec was not shown the text.
  const instead = (ending: string | undefined): string | undefined =>
    ending && `field ${name} is ${describe(text)}${ending}`
  if (cellKindOf(field) === 'text') return problem
  if (meansNoValue(text))
    return withCure('If a value may be missing, put the field in t.partial or in a union with t.null')
  if (cellKindOf(field) === 'number') return withCure(numberProblem(text, style.numbers))
  if (guessesDates(field)) return instead(dateProblem(text)) ?? withCure(USE_A_PATTERN)
  const spelling = hasLogical(field.schema, 'decimal') ? spellingProblem(text, style.numbers) : undefined
  const excess = jsonProblem(text, style)
  return instead(spelling && `. ${spelling}`) ?? instead(excess && `: ${excess}`) ?? problem
}
