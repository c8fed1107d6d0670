import * as build from '../../algebra/build.js'
import type { DriverContext, RDD, TaskContext } from '../../algebra/node.js'
import type { InputFormat } from '../../formats/format.js'
import type { ReadOptions } from '../../formats/options.js'
import { listFiles } from '../../io/listing.js'
import type { Paths } from '../../io/path.js'
import { emitWarning } from '../../io/platform.js'
import type { Problem } from '../../support/arguments.js'
import { portable } from '../../support/portable.js'

const readSplit = portable(
  'files/readSplit',
  <Options, Split>(format: InputFormat<Options, Split>, options: Options) =>
    (split: Split, { host, onWarning = emitWarning }: TaskContext): Iterable<unknown> =>
      format.read(host.fileSystem, split, options, onWarning)
)

/** A source labelled with its path. With a `problem` in its arguments, it fails when it is run. */
export const fileSource = <A, Options extends ReadOptions, Split>(
  name: string,
  paths: Paths,
  format: InputFormat<Options, Split>,
  options: Options,
  problem: Problem
): RDD<A> => {
  const operator = build.operator(name, String(paths))
  if (problem !== undefined) return build.invalid(operator, problem)
  const list = ({ host: { fileSystem }, parallelism }: DriverContext): ReadonlyArray<Split> => {
    const { minPartitions = Math.min(parallelism, 2) } = options
    return format.splits(
      { fileSystem, files: listFiles(fileSystem, paths, format.partitionFolders), minPartitions },
      options
    )
  }
  return build.source(operator, list, readSplit(format, options)) as RDD<A>
}
