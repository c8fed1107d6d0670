import * as build from '../../algebra/build.js'
import { attempt } from '../../algebra/error.js'
import type { FileSystem } from '../../algebra/host.js'
import type { DriverContext, Operator, RDD, TaskContext } from '../../algebra/node.js'
import { everything, type NarrowedScan, type Scan, type ScanRequest } from '../../algebra/scan.js'
import { unlessFaulty } from '../../formats/errors.js'
import type { Input, InputFormat } from '../../formats/format.js'
import { numbered } from '../../formats/memo.js'
import { rulesOut } from '../../formats/narrowing.js'
import type { ReadOptions } from '../../formats/options.js'
import { folderWarnings, partitionFields, simplify } from '../../formats/partition-fields.js'
import type { Decoding } from '../../formats/rows.js'
import type { FileSplit } from '../../formats/splits.js'
import { type ListedFile, listFiles } from '../../io/listing.js'
import { type Paths, withoutSecrets } from '../../io/path.js'
import { emitWarning } from '../../io/platform.js'
import type { Problem } from '../../support/arguments.js'
import { once } from '../../support/once.js'
import { portable } from '../../support/portable.js'

/** Stands for a split of which a request needs nothing. */
const RULED_OUT = { isRuledOut: true } as const

const isRuledOut = (split: unknown): split is typeof RULED_OUT => Object.hasOwn(split as object, 'isRuledOut')

const readSplit = portable(
  'files/readSplit',
  <Options, Split>(format: InputFormat<Options, Split>, options: Options, request: ScanRequest) =>
    (split: unknown, { host, onWarning = emitWarning }: TaskContext): Iterable<unknown> =>
      isRuledOut(split) ? [] : format.read(host.fileSystem, split as Split, options, onWarning, request)
)

/** For each array from `preparedOnUse`, its splits as the format first gave them. */
const unprepared = new WeakMap<ReadonlyArray<unknown>, ReadonlyArray<unknown>>()

/** A plan is placed before it is optimised, so the work on a file waits until one of its splits is looked at. */
const preparedOnUse = <Split>(
  operator: Operator,
  splits: ReadonlyArray<Split>,
  prepare: (index: number) => Split
): ReadonlyArray<Split> => {
  const prepared = new Array<Split>(splits.length)
  for (const index of splits.keys()) {
    const get = once((): Split => attempt(operator, undefined, () => prepare(index)))
    Object.defineProperty(prepared, index, { get, enumerable: true })
  }
  unprepared.set(prepared, splits)
  return prepared
}

const bytesOf = (splits: ReadonlyArray<unknown>): number =>
  ((unprepared.get(splits) ?? splits) as ReadonlyArray<Partial<FileSplit>>).reduce(
    (sum, { file, start = 0, end = Infinity }) => sum + Math.min(end, file?.size ?? Infinity) - start,
    0
  )

const scanOf = <Options extends ReadOptions & Partial<Decoding>, Split>(
  format: InputFormat<Options, Split>,
  options: Options
): Scan => {
  const { schema, onBadRow } = options
  const fields = schema?.kind === 'struct' ? schema.fields.map(({ name }) => name) : undefined
  if (onBadRow !== 'fail') return { _tag: 'Scan', bytesOf, fields, elements: format.elements }
  const rows = format as unknown as InputFormat<Decoding, FileSplit>
  return {
    _tag: 'Scan',
    bytesOf,
    fields,
    elements: schema,
    narrowed: (request) => narrowed(rows, options as Decoding, request)
  }
}

/** A source labelled with its path. With a `problem` in its arguments, it fails when it is run. */
export const fileSource = <A, Options extends ReadOptions, Split>(
  name: string,
  paths: Paths,
  format: InputFormat<Options, Split>,
  options: Options,
  problem: Problem
): RDD<A> => {
  const operator = build.operator(name, withoutSecrets(paths))
  if (problem !== undefined) return build.invalid(operator, problem)
  const list = ({
    host: { fileSystem },
    parallelism,
    onWarning = emitWarning
  }: DriverContext): ReadonlyArray<Split> => {
    const { minPartitions = Math.min(parallelism, 2) } = options
    const warn = (message: string): void => onWarning(`${name}: ${message}`)
    const files = listFiles(fileSystem, paths, format.partitionFolders, warn).map(numbered)
    const { schema } = options as Partial<Decoding>
    const hasFolderFields = format.partitionFolders === true && schema !== undefined
    if (hasFolderFields) for (const warning of folderWarnings(files, schema)) warn(warning)
    const input: Input = { fileSystem, files, minPartitions }
    const splits = format.splits(input, options)
    const prepare = format.prepare?.(input, splits, options)
    if (prepare === undefined) return splits
    const mayBeRuledOut = files.some(({ path }) => path.includes('='))
    return mayBeRuledOut ? preparedOnUse(operator, splits, prepare) : splits.map((_, index) => prepare(index))
  }
  const source = build.source(operator, list, readSplit(format, options, everything))
  return build.described(scanOf(format, options), source) as RDD<A>
}

/** A reader that fails on bad rows, as it is read for one request. */
export const narrowed = <Options extends Decoding, Split extends FileSplit>(
  format: InputFormat<Options, Split>,
  options: Options,
  request: ScanRequest
): NarrowedScan => {
  const { schema } = options
  const ruledOutByFolders = (fileSystem: FileSystem, split: Split): boolean => {
    const { constantsOf } = format
    if (constantsOf === undefined || !rulesOut(request, schema, partitionFields(split.file, schema, simplify)))
      return false
    // A column of the file's own comes before a folder of the same name.
    const constants = unlessFaulty(() => constantsOf(fileSystem, split, options))
    return constants === undefined || rulesOut(request, schema, constants)
  }
  return {
    splits: (all, { host: { fileSystem } }) => {
      const verdicts = new Map<ListedFile, boolean>()
      return ((unprepared.get(all) ?? all) as ReadonlyArray<Split>).map((split, index) => {
        if (!verdicts.has(split.file)) verdicts.set(split.file, ruledOutByFolders(fileSystem, split))
        if (verdicts.get(split.file) === true) return RULED_OUT
        if (format.narrow === undefined) return all[index]
        return format.narrow(fileSystem, all[index] as Split, options, request) ?? RULED_OUT
      })
    },
    read: readSplit(format, options, request)
  }
}
