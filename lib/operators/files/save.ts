/** What every save shares: tasks write attempts, and the driver commits those whose results it got. */
import * as Action from '../../algebra/action.js'
import type { Problem } from '../../algebra/arguments.js'
import * as build from '../../algebra/build.js'
import { invalidArgument } from '../../algebra/error.js'
import type { Path, StagedPart, Staging } from '../../algebra/host/files.js'
import type { RDD, TaskContext } from '../../algebra/node.js'
import { type Known, optionsProblem } from '../../algebra/options.js'
import { portable } from '../../algebra/portable.js'
import { concatAll } from '../../algebra/runs.js'
import { pathProblem } from './read.js'

export interface SaveOptions {
  /** Replaces a target that exists. It stays whole until the new output is complete. */
  readonly overwrite?: boolean
}

export const saveOptions: Known<SaveOptions> = { overwrite: 'flag' }

/** Runs in a task, so it has to be portable. */
export type PartWriter<A> = (as: Iterable<A>, context: TaskContext, staging: Staging) => StagedPart

const writePartition = portable(
  'files/writePartition',
  <A>(write: PartWriter<A>, staging: Staging) =>
    (as: Iterable<A>, context: TaskContext): ReadonlyArray<StagedPart> => [write(as, context, staging)]
)

export const saveProblem = <Options extends SaveOptions>(
  path: Path,
  options: Options,
  known: Known<Options>
): Problem => pathProblem(path) ?? optionsProblem(options, known)

/** An atomic save. The writer is made only if there is no problem with the arguments. */
export const save =
  <A>(name: string, path: Path, options: SaveOptions, problem: Problem, writer: () => PartWriter<A>) =>
  (rdd: RDD<A>): Action.Action<void> => {
    const operator = build.operator(name, String(path))
    const begin = Action.effect(({ host }) => {
      if (problem !== undefined) throw invalidArgument(problem)
      return host.files.beginSave(String(path), options.overwrite === true)
    })
    const writeAndCommit = (staging: Staging): Action.Action<void> =>
      Action.flatMap(
        Action.job(operator, build.mapPartitions(operator, rdd, writePartition(writer(), staging))),
        (parts) => Action.effect(({ host }) => host.files.commitSave(staging, concatAll(parts)))
      )
    const orAbort = (staging: Staging): Action.Action<void> =>
      Action.recover(writeAndCommit(staging), (error) =>
        Action.flatMap(
          Action.effect(({ host }) => host.files.abortSave(staging)),
          () => Action.fail(error)
        )
      )
    return Action.named(operator, rdd, Action.flatMap(begin, orAbort))
  }
