/** Questions about all files of an input. A task asks one only when it meets a cell that depends on the answer. */
import type { FileSystem } from '../../algebra/host.js'
import { type ListedFile, listFiles } from '../../io/listing.js'
import { child } from '../../io/path.js'
import { once } from '../../support/once.js'
import { unlessFaulty } from '../errors.js'
import { memoOfFile } from '../memo.js'
import { currencyOf } from './amounts.js'
import type { CsvBlock } from './blocks.js'
import { isBlank } from './columns.js'
import { type Evidence, showsMark, totalEvidence } from './numbers.js'
import type { CsvReading } from './options.js'
import type { CsvRow } from './parse.js'
import { cellsAt, type CsvSample, sampleOf } from './sample.js'
import { survey } from './survey.js'

/** The evidence of all files, and one of them that shows a decimal comma. */
export interface InputEvidence {
  readonly total: Evidence
  readonly withComma: string | undefined
}

/** What the files that are read together show. One that cannot be read shows nothing. */
export interface Neighbours {
  /** From their tops, and from the rest of each whose top shows no mark. */
  readonly evidence: () => InputEvidence
  /** The first in the column. */
  readonly currency: (column: string) => string | undefined
  /** Whether RFC 4180 would read some row otherwise than Spark's dialect. `""` matters only in the given columns. */
  readonly dependOnDialect: (nullable: ReadonlyArray<string>) => boolean
}

const answersFor = /* @__PURE__ */ memoOfFile(() => new Map<string, unknown>())

const isAbsolute = (path: string): boolean => /^(?:[a-z][a-z\d+.-]*:)?[/\\]/i.test(path)

/** The input is listed again, since a list in every split would grow with the square of the files. */
export const neighboursOf = (
  fileSystem: FileSystem,
  file: ListedFile,
  own: CsvSample,
  options: CsvReading
): Neighbours => {
  const { input } = own.layout
  const listed = once(() => {
    if (input === undefined) return { files: [file], sampleAt: () => own }
    const resolve = (path: string): string => fileSystem.resolve(isAbsolute(path) ? path : child(input.folder, path))
    const files = listFiles({ ...fileSystem, resolve }, options.paths ?? [], true).filter(({ size }) => size > 0)
    const layoutOf = survey({ fileSystem, files }, options)
    const sampleAt = (other: ListedFile): CsvSample | undefined => {
      const layout = layoutOf(other)
      return layout && sampleOf(fileSystem, other, layout, options.schema)
    }
    return { files, sampleAt }
  })
  function* inEach<A>(look: (sample: CsvSample) => A | undefined): Generator<A, undefined> {
    for (const other of listed().files) {
      const found = unlessFaulty(() => {
        const sample = listed().sampleAt(other)
        return sample && look(sample)
      })
      if (found !== undefined) yield found
    }
  }
  const firstInBlocks = <A>(look: (sample: CsvSample, block: CsvBlock) => A | undefined): A | undefined =>
    inEach((sample) => {
      for (const block of sample.blocks()) {
        const found = look(sample, block)
        if (found !== undefined) return found
      }
      return undefined
    }).next().value
  const answers = answersFor(input?.first ?? file)
  const remembered =
    <Q extends ReadonlyArray<unknown>, A>(name: string, answer: (...question: Q) => A) =>
    (...question: Q): A => {
      const key = JSON.stringify([name, question])
      return (answers.has(key) ? answers : answers.set(key, answer(...question))).get(key) as A
    }
  return {
    evidence: remembered('evidence', () => {
      const all = [
        ...inEach(({ path, inTop, inWhole }) => {
          const top = totalEvidence(inTop().values())
          const shown = showsMark(top) ? top : totalEvidence(inWhole().values())
          return { ...top, '.': shown['.'], ',': shown[','], grouped: shown.grouped, path }
        })
      ]
      return { total: totalEvidence(all), withComma: all.find((one) => one[','] > 0)?.path }
    }),
    currency: remembered('currency', (name: string) =>
      firstInBlocks(({ layout: { columns } }, block) =>
        columns.includes(name) ? cellsAt(block, columns.indexOf(name)).map(currencyOf).find(Boolean) : undefined
      )
    ),
    dependOnDialect: remembered('dialect', (nullable: ReadonlyArray<string>) => {
      const differs = ({ layout: { columns, dialect } }: CsvSample, { text, cells, emptyTexts }: CsvRow): boolean =>
        dialect.quoting === 'spark' &&
        (/\\["\\]/.test(text) ||
          (options.quoteEmpty === undefined &&
            (emptyTexts?.some((index) => nullable.includes(columns[index] ?? '')) ??
              (cells.length > 1 && cells.every(isBlank)))))
      return firstInBlocks((sample, { rows }) => rows.find((row) => differs(sample, row))) !== undefined
    })
  }
}
