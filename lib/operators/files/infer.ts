/** Finds the codec of files, by reading all of them with a codec that takes anything. */
import * as E from 'fp-ts/lib/Either.js'
import type * as t from 'io-ts'
import * as Action from '../../algebra/action.js'
import * as Build from '../../algebra/build.js'
import { attempt, type BadRow, blame, invalidArgument } from '../../algebra/error.js'
import { callOf } from '../../algebra/locate.js'
import type { Operator, RDD } from '../../algebra/node.js'
import type { Session } from '../../algebra/session.js'
import { type CsvFileOptions, csvFileOptions, csvOptionsProblem } from '../../formats/csv/options.js'
import {
  type ObservedColumns,
  csvFields,
  headerWarnings,
  mergeColumns,
  observeRow
} from '../../formats/inference/csv.js'
import { tablesOf, textRow } from '../../formats/inference/csv.js'
import { detect, FORMATS, type RowFormat } from '../../formats/inference/detect.js'
import { withFolders } from '../../formats/inference/folders.js'
import { anyJson, jsonScalars, mergeJson, observeJson } from '../../formats/inference/json.js'
import { nothing, printedOf } from '../../formats/inference/observed.js'
import { parquetCodec } from '../../formats/inference/parquet.js'
import { moduleOf, type Printed, struct } from '../../formats/codecs/printed.js'
import { type JsonFileOptions, jsonFileOptions } from '../../formats/json-array/options.js'
import { limitsProblem } from '../../formats/limits.js'
import { readProblem } from '../../formats/options.js'
import { parquetFileOptions } from '../../formats/parquet/options.js'
import { rowFileOptions, textOptionsProblem } from '../../formats/text/options.js'
import { type ListedFile, listFiles } from '../../io/listing.js'
import { type Paths, withoutSecrets } from '../../io/path.js'
import { emitWarning } from '../../io/platform.js'
import { expecting, type Problem } from '../../support/arguments.js'
import { located, onBehalfOf } from '../../support/call.js'
import { describe } from '../../support/describe.js'
import type { Known } from '../../support/options.js'
import { portableValue } from '../../support/portable.js'
import { aggregated, counted } from '../shared/jobs.js'
import { csvFile, csvFileEither } from './csv.js'
import { jsonFile, jsonLinesFile } from './json.js'
import { parquetFile } from './parquet.js'

/** The options of `Codecs.infer`: those of the reader that the files need. */
export interface InferOptions extends CsvFileOptions, JsonFileOptions {
  /** `'json'` is an array in one document. By default the names of the files say, or else the top of the first. */
  readonly format?: 'csv' | 'json' | 'jsonLines' | 'parquet'
}

/** The names that `Codecs.infer` knows. */
export const inferOptions = (): Known<InferOptions> => ({ format: 'value', ...csvFileOptions, ...jsonFileOptions })

/** What `Codecs.infer` finds. */
export interface Inferred {
  /** Reads every row of the files. */
  readonly codec: t.Type<unknown>
  /** A module of TypeScript that exports the same codec, and its type, as `Row`. */
  readonly source: string
}

/** Files, and how they are read. */
export interface Dataset {
  readonly op: Operator
  readonly path: Paths
  readonly files: ReadonlyArray<ListedFile>
  readonly format: RowFormat
  readonly options: Omit<InferOptions, 'format'>
}

/** The rows, under a codec. */
export const rowsOf = <A>({ op, path, format, options }: Dataset, codec: t.Decoder<unknown, A>): RDD<A> => {
  const read = { csv: csvFile, json: jsonFile, jsonLines: jsonLinesFile, parquet: parquetFile }[format]
  return onBehalfOf(callOf(op), () => read(path, codec, options))
}

const onDriver = <A>(op: Operator, run: (session: Session) => A): Action.Action<A> =>
  Action.effect((session) => attempt(op, undefined, () => run(session)))

const noData = (path: Paths): string => `there is no data in ${withoutSecrets(path)}, and so no codec for it.`

const refuse = (problem: Problem): void => {
  if (problem !== undefined) throw invalidArgument(problem)
}

/** Checks the arguments, as far as that takes no look at the files. */
export const inferProblem = (path: Paths, options: InferOptions): Problem =>
  readProblem(path, options, inferOptions()) ??
  expecting(
    FORMATS.includes(options.format ?? 'csv'),
    'format',
    "'csv', 'json', 'jsonLines' or 'parquet'",
    options.format
  ) ??
  textOptionsProblem(options) ??
  csvOptionsProblem(options) ??
  limitsProblem(options)

/** Lists the files, and finds their format. */
export const datasetAt = (op: Operator, path: Paths, given: InferOptions): Action.Action<Dataset> =>
  onDriver(op, ({ host: { fileSystem } }) => {
    refuse(inferProblem(path, given))
    const files = listFiles(fileSystem, path, true).filter(({ size }) => size > 0)
    refuse(files.length === 0 ? noData(path) : undefined)
    const { format: chosen, ...own } = given
    const { format, implied } = chosen ? { format: chosen } : detect(fileSystem, files, own, own.at !== undefined)
    const options = {
      ...implied,
      ...Object.fromEntries(Object.entries<unknown>(own).filter(([, one]) => one !== undefined))
    }
    const known = { csv: csvFileOptions, json: jsonFileOptions, jsonLines: rowFileOptions, parquet: parquetFileOptions }
    const odd = Object.keys(options).find((name) => !(name in known[format]))
    refuse(
      odd && `the option ${odd} is not for ${format}, the format of ${files[0].path}. Leave it out, or set format.`
    )
    return { op, path, files, format, options }
  })

const warn = (op: Operator, messages: ReadonlyArray<string>): Action.Action<void> =>
  Action.effect(({ onWarning = emitWarning }) => messages.forEach((message) => onWarning(`${op.name}: ${message}`)))

/** The first bad row for each field. */
type Faults = Map<string, BadRow>

const noteFault = portableValue('inference/noteFault', (faults: Faults, row: E.Either<BadRow, unknown>) =>
  E.isLeft(row) && !faults.has(row.left.field) ? faults.set(row.left.field, row.left) : faults
)

const mergeFaults = portableValue(
  'inference/mergeFaults',
  (left: Faults, right: Faults): Faults => new Map([...right, ...left])
)

/** Only the reader knows whether it can tell what `1,234` means. So it tries the codec, and what it rejects stays text. */
const ofCsv = (dataset: Dataset): Action.Action<Printed> => {
  const { op, path, files, options } = dataset
  const observed = aggregated(op, rowsOf(dataset, textRow()), new Map() as ObservedColumns, observeRow, mergeColumns)
  const tables = onDriver(op, ({ host }) => tablesOf(host.fileSystem, files, options))
  return Action.flatMap(Action.all([observed, tables] as const), ([columns, found]) => {
    const tried = (areText: ReadonlySet<string>): Action.Action<Printed> => {
      const fields = csvFields(found, columns, areText)
      const printed = struct(fields)
      const rows = onBehalfOf(callOf(op), () => csvFileEither(path, printed.codec, options))
      return Action.flatMap(aggregated(op, rows, new Map() as Faults, noteFault, mergeFaults), (faults) => {
        const all = [...faults.values()]
        const fatal = all.find(({ field }) => areText.has(field) || !fields.some(({ name }) => name === field))
        if (fatal !== undefined) return Action.fail(fatal)
        if (all.length === 0) return Action.of(printed)
        const warnings = all.map(({ field, message }) => `the column ${describe(field)} stays text. ${message}`)
        return Action.flatMap(warn(op, warnings), () => tried(new Set([...areText, ...faults.keys()])))
      })
    }
    if (found.length === 0) return Action.fail(blame(invalidArgument(noData(path)), op).error)
    return Action.flatMap(warn(op, headerWarnings(found, options)), () => tried(new Set()))
  })
}

const ofJson = (dataset: Dataset): Action.Action<Printed> => {
  const { op, files } = dataset
  return Action.flatMap(aggregated(op, rowsOf(dataset, anyJson), nothing(), observeJson, mergeJson), (observed) => {
    const [narrow, wide] = [true, false].map((largeAreDigits) =>
      printedOf(observed, jsonScalars(largeAreDigits), (own) =>
        struct(withFolders(own, files, observed.fields.has('__proto__')))
      )
    )
    if (narrow.source === wide.source) return Action.of(wide)
    const tried = Action.map(counted(op, rowsOf(dataset, narrow.codec)), () => narrow)
    return Action.recover(tried, (error) => (error._tag === 'BadRow' ? Action.of(wide) : Action.fail(error)))
  })
}

/** The codec that reads all rows. */
export const codecOf = (dataset: Dataset): Action.Action<Printed> => {
  const { op, files, format, options } = dataset
  if (format === 'parquet') return onDriver(op, ({ host }) => parquetCodec(host.fileSystem, files, options))
  return format === 'csv' ? ofCsv(dataset) : ofJson(dataset)
}

/**
 * A codec that reads every row of Parquet, CSV, JSON Lines or JSON files, and its TypeScript text. It goes by all footers
 * of Parquet, and by all rows of the others. `npx rdd-ts codec PATH` prints the same text.
 *
 * @example
 * pipe(
 *   RDD.parallelize(['zip,people', '01234,', '56789,12'], 1),
 *   RDD.saveAsTextFile('towns'),
 *   Action.flatMap(() => Codecs.infer('towns')),
 *   Action.flatMap(({ codec }) => RDD.collect(RDD.csvFile('towns', codec)))
 * )
 * // => [{ zip: '01234', people: null }, { zip: '56789', people: 12 }]
 */
export const infer = located((path: Paths, options: InferOptions = {}): Action.Action<Inferred> =>
  Action.flatMap(datasetAt(Build.operator('infer', withoutSecrets(path)), path, options), (dataset) =>
    Action.map(codecOf(dataset), (printed) => ({
      codec: printed.codec,
      source: moduleOf(printed, `${dataset.format}File`, dataset.options)
    }))
  )
)
