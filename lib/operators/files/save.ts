/** What every save shares: tasks write attempts, and the driver commits those whose results it got. */
import * as Action from '../../algebra/action.js'
import * as build from '../../algebra/build.js'
import { invalidArgument } from '../../algebra/error.js'
import type { Operator, RDD } from '../../algebra/node.js'
import type { OutputFormat } from '../../formats/format.js'
import {
  chosenCompression,
  type CompressionOptions,
  compressionProblem,
  isInPlace,
  modeOf,
  modeProblem,
  type PartitionByOptions,
  partitionByProblem,
  type SaveOptions,
  type SingleFileOptions
} from '../../formats/options.js'
import { commitInPlace } from '../../io/commit/in-place/commit.js'
import { abortSave, beginSave, commitSave, namingLeftovers } from '../../io/commit/save.js'
import type { Staging } from '../../io/commit/staging.js'
import { type CompressionName, compressionOf, writableCompressions } from '../../io/compression/index.js'
import { type Path, withoutSecrets } from '../../io/path.js'
import { emitWarning } from '../../io/platform.js'
import type { Problem } from '../../support/arguments.js'
import { concatAll } from '../../support/runs.js'
import { adaptTo, foldersReplacedBy, requireFit } from './append.js'
import { refuseRepeatedColumn, writePartitioned, type Written } from './partition-by.js'
import { type Output, review, withHeaders, writePartition } from './parts.js'
import { joined } from './single-file.js'

type LayoutOptions = SaveOptions & SingleFileOptions & PartitionByOptions

const writeParts = <Options extends LayoutOptions>(
  operator: Operator,
  rdd: RDD<unknown>,
  output: Output<Options>
): Action.Action<Written> => {
  const { partitionBy = [] } = output.options
  if (partitionBy.length > 0) return writePartitioned(operator, rdd, output, partitionBy)
  const written = build.described({ _tag: 'Write' }, build.mapPartitions(operator, rdd, writePartition(output)))
  return Action.flatMap(Action.job(operator, written), (results) =>
    Action.effect((context) => {
      const parts = concatAll(results)
      review(context, output.format, output.options, parts)
      return { parts }
    })
  )
}

const replace = <Options extends LayoutOptions>(
  operator: Operator,
  rdd: RDD<unknown>,
  output: Output<Options>
): Action.Action<void> =>
  Action.flatMap(writeParts(operator, rdd, output), ({ parts }) =>
    Action.flatMap(
      output.singleFile
        ? joined(operator, output, parts)
        : Action.effect(({ host }) => withHeaders(host.fileSystem, output, parts)),
      (files) => Action.effect(({ host }) => commitSave(host.fileSystem, output.staging, files))
    )
  )

const changeInPlace = <Options extends LayoutOptions>(
  operator: Operator,
  rdd: RDD<unknown>,
  given: Output<Options>
): Action.Action<void> => {
  const { format, staging } = given
  const adapted = Action.effect(({ host }) => adaptTo(host.fileSystem, given))
  return Action.flatMap(adapted, ({ options = given.options, arrange }) => {
    const output = { ...given, options }
    const rows = arrange === undefined ? rdd : build.mapPartitions(operator, rdd, arrange)
    return Action.flatMap(writeParts(operator, rows, output), ({ parts: all, identityOf }) =>
      Action.effect(({ host: { fileSystem }, onWarning = emitWarning }) => {
        const extension = format.appending?.extension?.(options) ?? ''
        const parts = all
          .filter(({ isEmpty }) => !isEmpty)
          .map((part) => ({ ...part, name: part.name.replace(/(?:\.\w+)?$/, `${extension}$&`) }))
        const admit = (): ReadonlyArray<string> => {
          requireFit(fileSystem, output, parts)
          if (options.mode === 'append') return []
          // As in Spark, a table with no partition columns is one partition.
          return identityOf === undefined ? [''] : foldersReplacedBy(fileSystem, staging.target, parts, identityOf)
        }
        for (const warning of commitInPlace(fileSystem, staging, parts, admit)) onWarning(warning)
      })
    )
  })
}

interface Extras {
  /** For each file as a whole, and so for formats that have no compression of their own. */
  readonly compression?: CompressionName
  /** Whether the operator takes the option `mode`. */
  readonly hasModes?: boolean
}

/** An atomic save. */
export const save =
  <Options extends LayoutOptions>(
    name: string,
    path: Path,
    format: OutputFormat<Options>,
    options: Options,
    problem: Problem,
    { compression, hasModes = true }: Extras = {}
  ) =>
  (rdd: RDD<unknown>): Action.Action<void> => {
    const operator = build.operator(name, withoutSecrets(path))
    const begin = Action.effect(({ host }) => {
      const refusal = problem ?? partitionByProblem(options) ?? modeProblem(options)
      if (refusal !== undefined) throw invalidArgument(refusal)
      format.check?.(options)
      refuseRepeatedColumn(host.fileSystem.resolve(String(path)), options.partitionBy ?? [])
      const kind = { isInPlace: isInPlace(options), canAppend: hasModes && options.singleFile !== true }
      return beginSave(host.fileSystem, String(path), modeOf(options) !== 'error', kind)
    })
    const writeAndCommit = (staging: Staging): Action.Action<void> => {
      const output = { format, options, staging, compression, singleFile: options.singleFile === true }
      return (isInPlace(options) ? changeInPlace : replace)(operator, rdd, output)
    }
    const orAbort = (staging: Staging): Action.Action<void> =>
      Action.recover(writeAndCommit(staging), (error) =>
        Action.flatMap(
          Action.effect(({ host }) => {
            abortSave(host.fileSystem, staging)
            return namingLeftovers(host.fileSystem, staging, error)
          }),
          Action.fail
        )
      )
    return Action.named(operator, rdd, Action.flatMap(begin, orAbort))
  }

/** Readers go by the name of a file, so a single file's name has to agree with its compression. */
const namingProblem = (path: string, chosen: CompressionName | undefined): Problem => {
  const named = compressionOf(path)
  const wanted = chosen === undefined ? undefined : writableCompressions[chosen]
  if (named === wanted) return undefined
  return wanted === undefined
    ? `the name ${path} stands for ${named?.name ?? ''} data, which this save does not write. Choose another name.`
    : `a single file of ${wanted.name} data needs a name that ends in ${wanted.extensions[0]}, but the path is ${path}.`
}

const compressionFor = (path: string, options: CompressionOptions & SingleFileOptions): CompressionName | undefined => {
  const goesByName = options.singleFile === true && options.compression === undefined && options.gzip === undefined
  if (!goesByName) return chosenCompression(options)
  const names = Object.keys(writableCompressions) as ReadonlyArray<CompressionName>
  return names.find((name) => writableCompressions[name] === compressionOf(path))
}

/** A save of a text format, whose files are compressed as a whole. */
export const saveText = <Options extends LayoutOptions & CompressionOptions>(
  name: string,
  path: Path,
  format: OutputFormat<Options>,
  options: Options,
  problem: Problem
): ((rdd: RDD<unknown>) => Action.Action<void>) => {
  const refusal = problem ?? compressionProblem(options)
  if (refusal !== undefined) return save(name, path, format, options, refusal)
  const compression = compressionFor(String(path), options)
  const misnamed = options.singleFile === true ? namingProblem(withoutSecrets(path), compression) : undefined
  return save(name, path, format, options, misnamed, { compression })
}
