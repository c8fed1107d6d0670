/** What the top of a file shows about the rest. Every split looks at the same rows, and only if it has to. */
import type { FileSystem } from '../../algebra/host.js'
import type { ListedFile } from '../../io/listing.js'
import { once } from '../../support/once.js'
import { currencyOf } from './amounts.js'
import { csvBlocks } from './blocks.js'
import { kindOf } from './cells.js'
import { widthOf } from './columns.js'
import type { Column } from './decode.js'
import type { CsvLayout } from './layout.js'
import { contradicts, type Evidence, evidenceIn, markSettledBy, type NumberStyle, totalEvidence } from './numbers.js'

/** How many rows make the top of a file. */
export const SAMPLE_ROWS = 1000

/** Whether a column's cells may be read as numbers. */
export const isNumeric = ({ field }: Column): boolean => ['number', 'other'].includes(kindOf(field))

/** What the top of a file shows. Each part is computed when it is first asked for. */
export interface Sample {
  readonly numbersIn: (column: number) => Omit<NumberStyle, 'fixed'>
  /** Nothing, if rows differ. */
  readonly cellsPerRow: () => number | undefined
}

/** By column, for the file that was sampled last. Its next split then need not parse the top again. */
const latest = new WeakMap<FileSystem, readonly [identity: string, evidence: Map<number, Evidence>]>()

const knownEvidence = (fileSystem: FileSystem, identity: string): Map<number, Evidence> => {
  const known = latest.get(fileSystem)
  const evidence = known?.[0] === identity ? known[1] : new Map<number, Evidence>()
  latest.set(fileSystem, [identity, evidence])
  return evidence
}

/** Reads nothing until the sample is used. */
export const sampleOf = (
  fileSystem: FileSystem,
  file: ListedFile,
  { dialect, origin, input }: CsvLayout,
  columns: ReadonlyArray<Column>
): Sample => {
  const top = once(() =>
    [...csvBlocks(fileSystem, { file, start: origin, end: Infinity }, dialect, SAMPLE_ROWS)].flatMap(({ rows }) =>
      rows.map(({ cells }) => cells)
    )
  )
  const numeric = columns.filter(isNumeric)
  const evidence = knownEvidence(fileSystem, JSON.stringify([file, dialect, origin]))
  const evidenceAt = (column: number): Evidence => {
    const found = evidence.get(column) ?? evidenceIn(top().map((cells) => cells.at(column) ?? ''))
    evidence.set(column, found)
    return found
  }
  // A file whose own numbers show no mark reads like the other files of its input.
  const inFile = once(() => {
    const own = totalEvidence(numeric.map(({ index }) => evidenceAt(index)))
    return own['.'] + own[','] > 0 || input === undefined ? own : input.evidence
  })
  const firstCurrency = (column: number): string | undefined => {
    const name = columns.find(({ index }) => index === column)?.name
    const known = input?.currencies.find(([other]) => other === name)
    if (known !== undefined) return known[1]
    for (const { rows } of csvBlocks(fileSystem, { file, start: origin, end: Infinity }, dialect)) {
      const currency = rows.map(({ cells }) => currencyOf(cells.at(column) ?? '')).find(Boolean)
      if (currency !== undefined) return currency
    }
    return undefined
  }
  return {
    numbersIn: (column) => {
      return {
        inferred: () => markSettledBy(inFile(), dialect.delimiter),
        // Semicolons hint at a country where it is not.
        pointIsUsual: () => dialect.delimiter !== ';' && !contradicts(inFile(), '.'),
        currency: once(() => firstCurrency(column)),
        conflictsWith: (mark) => contradicts(evidenceAt(column), mark)
      }
    },
    cellsPerRow: once(() => {
      const counts = new Set(top().flatMap((cells) => (widthOf(cells) === 0 ? [] : [cells.length])))
      return counts.size === 1 ? [...counts][0] : undefined
    })
  }
}
