/** What every save shares: tasks write attempts, and the driver commits those whose results it got. */
import * as Action from '../../algebra/action.js'
import * as build from '../../algebra/build.js'
import { invalidArgument } from '../../algebra/error.js'
import type { FileWriter, StagedFile, Staging } from '../../algebra/host.js'
import type { RDD, TaskContext } from '../../algebra/node.js'
import type { OutputFormat } from '../../formats/format.js'
import type { SaveOptions } from '../../formats/options.js'
import type { TextSaveOptions } from '../../formats/text/options.js'
import { abortSave, beginSave, commitSave, namingLeftovers, partName, writePart } from '../../io/commit.js'
import { type CompressionName, compressionNamed } from '../../io/compression/index.js'
import type { Path } from '../../io/path.js'
import type { Problem } from '../../support/arguments.js'
import { portable } from '../../support/portable.js'
import { concatAll } from '../../support/runs.js'

const writePartition = portable(
  'files/writePartition',
  <Options>(format: OutputFormat<Options>, options: Options, staging: Staging, name: CompressionName | undefined) =>
    (records: Iterable<unknown>, { host, partition }: TaskContext): ReadonlyArray<StagedFile> => {
      const compression = name === undefined ? undefined : compressionNamed(name)
      const fill = (write: FileWriter['write']): void => {
        const compressor = compression?.compressor(write)
        format.write(records, options, compressor?.write ?? write)
        compressor?.close()
      }
      return [writePart(host.fileSystem, staging, partName(partition) + (compression?.extension ?? ''), fill)]
    }
)

/** An atomic save. `compression` is for each file as a whole, and so for formats that have none of their own. */
export const save =
  <Options extends SaveOptions>(
    name: string,
    path: Path,
    format: OutputFormat<Options>,
    options: Options,
    problem: Problem,
    compression?: CompressionName
  ) =>
  (rdd: RDD<unknown>): Action.Action<void> => {
    const operator = build.operator(name, String(path))
    const begin = Action.effect(({ host }) => {
      if (problem !== undefined) throw invalidArgument(problem)
      return beginSave(host.fileSystem, String(path), options.overwrite === true)
    })
    const writeAndCommit = (staging: Staging): Action.Action<void> =>
      Action.flatMap(
        Action.job(operator, build.mapPartitions(operator, rdd, writePartition(format, options, staging, compression))),
        (parts) => Action.effect(({ host }) => commitSave(host.fileSystem, staging, concatAll(parts)))
      )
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

export const saveText = <Options extends TextSaveOptions>(
  name: string,
  path: Path,
  format: OutputFormat<Options>,
  options: Options,
  problem: Problem
): ((rdd: RDD<unknown>) => Action.Action<void>) =>
  save(name, path, format, options, problem, problem === undefined && options.gzip === true ? 'gzip' : undefined)
