/** The layout of each file of an input, with what its neighbours say of its quotes. */
import { isCompressed } from '../../io/compression/index.js'
import type { ListedFile } from '../../io/listing.js'
import { groupedBy } from '../../support/groups.js'
import { memoized, once } from '../../support/once.js'
import { unlessFaulty } from '../errors.js'
import type { Input } from '../format.js'
import { type Top, topOf, withText } from '../text/text-file.js'
import { type CsvLayout, findLayout } from './layout.js'
import type { CsvReading } from './options.js'
import { type CsvDialect, type CsvRow, dialectOf, rowAt } from './parse.js'

/** The driver reads about this much in all, and at least the second amount of each file. */
const [SURVEY_BYTES, LEAST_BYTES] = [4 * 1024 * 1024, 64 * 1024]

const [QUOTE, BACKSLASH] = [34, 92]

/** How Spark's DataFrames name their files (the partition, the job's UUID and a counter), and we those that we add to theirs. */
const SPARK_PART = /\/part-\d{5,}-(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}[-.]c\d{3,}|[\da-f]{16})\.csv(?:\.\w+)?$/

/** A quick test for a row that has `hasOtherEscapes`. */
const mayContradictSpark = (text: string): boolean =>
  Array.from(text.replace(/\\["\\]/g, '_').matchAll(/"([^"]*(?:""[^"]*)*)"/g)).some(([, cell]) => /["\\]/.test(cell))

/** The dialects differ in backslashes, in `""`, in the escape of a formula, and in a row of delimiters alone. */
const dependsOnDialect = (text: string, delimiter: string): boolean =>
  /\\|""|'\s*[-=+@＝＋－＠\t\r']|^[^\S\r\n]/m.test(text) ||
  text.startsWith(delimiter) ||
  ['\n', '\r'].some((end) => text.includes(end + delimiter))

const lineAt = (text: string, at: number): string => {
  const line = /[^\r\n]*/y
  line.lastIndex = at
  return line.exec(text)?.[0] ?? ''
}

/** One at a time, since a top may have millions. */
function* rowsIn({ text: textOf, isCut }: Top, dialect: CsvDialect): Generator<CsvRow, void> {
  const text = textOf()
  for (let at = 0; at < text.length; at++) {
    const row = dialect.multiline ? rowAt(text, at, 0, dialect) : rowAt(lineAt(text, at), 0, 0, dialect)
    at += row.text.length
    if (!isCut || at + 1 < text.length) yield row
  }
}

const someRow = (top: Top, dialect: CsvDialect, test: (row: CsvRow) => boolean): boolean => {
  for (const row of rowsIn(top, dialect)) if (test(row)) return true
  return false
}

/** `needs`: only Spark's escapes explain its quotes. `suits`: Spark wrote it, and it shows no other escapes. */
type SparkEvidence = 'needs' | 'suits' | 'none'

/** What the top of one file shows. */
export const sparkEvidence = (
  path: string,
  top: Top,
  { dialect, columns, header }: Pick<CsvLayout, 'dialect' | 'columns' | 'header'>
): SparkEvidence => {
  const widest = Math.max(columns.length, header?.length ?? 0)
  const hasFaults = (quoting: CsvDialect['quoting']): boolean =>
    top.bytes.includes(BACKSLASH) &&
    top.text().includes('\\"') &&
    someRow(
      top,
      { ...dialect, quoting },
      ({ text, problem, cells }) =>
        text.includes('\\"') && (problem !== undefined || cells.length < columns.length || cells.length > widest)
    )
  if (hasFaults('spark')) return 'none'
  if (hasFaults('rfc4180')) return 'needs'
  const hasOtherEscapes = (): boolean =>
    top.bytes.includes(QUOTE) &&
    mayContradictSpark(top.text()) &&
    someRow(top, { ...dialect, quoting: 'spark' }, (row) => row.hasOtherEscapes === true || row.problem !== undefined)
  return SPARK_PART.test(path) && !hasOtherEscapes() ? 'suits' : 'none'
}

const tableOf = ({ path }: ListedFile): string => path.replace(/(?:\/[^/]+=[^/]*)*\/[^/]*$/, '')

/**
 * Gives the layout of a file, or nothing for one that is blank. Files of one table are taken to have one writer.
 * A neighbour that cannot be read says nothing: it fails the run if its own rows are wanted.
 */
export const survey = (
  { fileSystem, files: all }: Pick<Input, 'fileSystem' | 'files'>,
  options: CsvReading
): ((file: ListedFile) => CsvLayout | undefined) => {
  const files = all.filter(({ size }) => size > 0)
  // New columns are in the newest files, which mostly come last.
  const isInSome = memoized(
    (field: string) =>
      files.findLast((file) =>
        unlessFaulty(() => findLayout(fileSystem, file, options.schema, options))?.columns.includes(field)
      ) !== undefined
  )
  const ownLayout = memoized((file: ListedFile) => findLayout(fileSystem, file, options.schema, options, isInSome))
  const length = Math.max(LEAST_BYTES, Math.floor(SURVEY_BYTES / files.length))
  const topAt = (file: ListedFile, origin?: number): Top =>
    withText(fileSystem, file, options, (text) => topOf(text, file, length, origin))

  const evidenceOf = (file: ListedFile): SparkEvidence | undefined =>
    unlessFaulty(() => {
      const layout = ownLayout(file)
      return layout && sparkEvidence(file.path, topAt(file, layout.origin), layout)
    })
  // Most files show with no layout that they do not.
  const needsSpark = (file: ListedFile): boolean =>
    unlessFaulty(() => topAt(file).bytes.includes(BACKSLASH)) === true && evidenceOf(file) === 'needs'
  const tables = once(() => groupedBy(files, tableOf))
  const evidenceInTable = memoized((table: string): SparkEvidence => {
    const own = tables().get(table) ?? []
    if (own.some(needsSpark)) return 'needs'
    return own.every((file) => evidenceOf(file) !== 'none') ? 'suits' : 'none'
  })
  // A few files of a large table cost less to read whole than the tops of all the others.
  let budget = Math.min(SURVEY_BYTES * 8, (files.length - 1) * LEAST_BYTES)
  const readsAlike = (file: ListedFile, { dialect, origin }: CsvLayout): boolean => {
    if ((budget -= file.size) < 0 || isCompressed(file)) return false
    const whole = withText(fileSystem, file, options, (text) => topOf(text, file, Infinity, origin))
    return !dependsOnDialect(whole.text(), dialect.delimiter)
  }
  const input =
    files.length > 1 ? { first: files[0], folder: unlessFaulty(() => fileSystem.resolve('.')) ?? '.' } : undefined
  return (file) => {
    const own = ownLayout(file)
    const layout = own && { ...own, input }
    if (layout === undefined || options.dialect !== undefined || layout.dialect.quoting === 'none') return layout
    const evidence = readsAlike(file, layout) ? 'none' : evidenceInTable(tableOf(file))
    const { quoting, quoteEmpty } = dialectOf({ ...options, dialect: evidence === 'none' ? 'rfc4180' : 'spark' })
    const dialect = { ...layout.dialect, quoting, quoteEmpty }
    return { ...layout, dialect, isPresumedSpark: evidence === 'suits' }
  }
}
