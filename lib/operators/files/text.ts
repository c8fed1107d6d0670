import type { Show } from 'fp-ts/lib/Show.js'
import type { Action } from '../../algebra/action.js'
import { expecting, type Problem } from '../../algebra/arguments.js'
import { describe } from '../../algebra/describe.js'
import { detached } from '../../algebra/detach.js'
import { invalidData } from '../../algebra/error.js'
import type { FileSplit, ListedFile, Path, Paths, TextSettings } from '../../algebra/host/files.js'
import { linesOf } from '../../algebra/host/text.js'
import type { Pair, RDD, TaskContext } from '../../algebra/node.js'
import type { Known } from '../../algebra/options.js'
import { portable } from '../../algebra/portable.js'
import { Batches } from '../../algebra/runs.js'
import { fileSource, listSplits, readProblem, type TextFileOptions, textFileOptions, textSettings } from './read.js'
import { type PartWriter, save, type SaveOptions, saveOptions, saveProblem } from './save.js'
import { showValue } from './show.js'
import { groupFiles, minPartitionsIn, textRule } from './splits.js'

const readLines = portable('files/readLines', (settings: TextSettings) => {
  function* batches(split: FileSplit, { host }: TaskContext): Generator<ReadonlyArray<string>, void> {
    for (const { text } of host.files.lineBlocks(split, settings)) yield linesOf(text).map(detached)
  }
  return (split: FileSplit, context: TaskContext): Iterable<string> => new Batches(batches(split, context))
})

/**
 * The lines of a file, a folder, a glob or a comma list of those, in Spark's partitions. A `.gz` file is unpacked.
 *
 * @example
 * pipe(
 *   RDD.parallelize(['to be', 'or not'], 2),
 *   RDD.saveAsTextFile('hamlet'),
 *   Action.flatMap(() => RDD.collect(RDD.textFile('hamlet')))
 * )
 * // => ['to be', 'or not']
 * @category Files
 */
export const textFile = (path: Paths, options: TextFileOptions = {}): RDD<string> =>
  fileSource('textFile', path, readProblem(path, options, textFileOptions), () => ({
    list: (context) => listSplits(context, path, options, textRule).flat(),
    read: readLines(textSettings(options))
  }))

const readWholeFiles = portable(
  'files/readWholeFiles',
  (settings: TextSettings) =>
    function* (files: ReadonlyArray<ListedFile>, { host }: TaskContext): Iterable<Pair<string, string>> {
      for (const file of files) yield [file.path, host.files.wholeText(file, settings)]
    }
)

/**
 * Each file as a pair of its absolute path and its text. Small files share a partition.
 *
 * @example
 * pipe(
 *   RDD.parallelize(['a', 'b', 'c'], 2),
 *   RDD.saveAsTextFile('letters'),
 *   Action.flatMap(() => pipe(RDD.wholeTextFiles('letters'), RDD.values, RDD.collect))
 * )
 * // => ['a\n', 'b\nc\n']
 * @category Files
 */
export const wholeTextFiles = (path: Paths, options: TextFileOptions = {}): RDD<Pair<string, string>> =>
  fileSource('wholeTextFiles', path, readProblem(path, options, textFileOptions), () => ({
    list: (context) => groupFiles(context.host.files.list(path), minPartitionsIn(context, options.minPartitions)),
    read: readWholeFiles(textSettings(options))
  }))

export interface TextSaveOptions extends SaveOptions {
  /** Compresses each part, and ends its name in `.gz`. */
  readonly gzip?: boolean
}

export interface SaveAsTextFileOptions<A> extends TextSaveOptions {
  /** Makes the line of an element. */
  readonly show?: Show<A> | ((a: A) => string)
}

export const textSaveOptions: Known<TextSaveOptions> = { ...saveOptions, gzip: 'flag' }

const known: Known<SaveAsTextFileOptions<unknown>> = { ...textSaveOptions, show: 'value' }

const CHUNK_LENGTH = 64 * 1024

/** The line of each element, gathered into chunks that are worth a write. */
export function* chunksOfLines<A>(as: Iterable<A>, toLine: (a: A) => string): Generator<string, void> {
  let chunk = ''
  for (const a of as) {
    chunk += toLine(a) + '\n'
    if (chunk.length < CHUNK_LENGTH) continue
    yield chunk
    chunk = ''
  }
  if (chunk !== '') yield chunk
}

const showElement = (element: unknown): string => {
  if (element !== null && element !== undefined && typeof element !== 'function') return showValue(element)
  throw invalidData(`an element is ${describe(element)}, which has no text. Filter it out, or give a show option.`)
}

const showWith =
  <A>(show: Show<A> | ((a: A) => string)) =>
  (a: A): string => {
    const line: unknown = typeof show === 'function' ? show(a) : show.show(a)
    if (typeof line === 'string') return line
    throw invalidData(`show has to return a string, but returned ${describe(line)}.`)
  }

const showProblem = (show: unknown): Problem =>
  expecting(
    show === undefined || typeof show === 'function' || (typeof show === 'object' && show !== null),
    'show',
    'a function or a Show',
    show
  )

const writeLines = portable(
  'files/writeLines',
  <A>(show: SaveAsTextFileOptions<A>['show'], gzip: boolean): PartWriter<A> => {
    const toLine = show === undefined ? showElement : showWith(show)
    return (as, { host, partition }, staging) =>
      host.files.writeText(staging, partition, chunksOfLines(as, toLine), gzip)
  }
)

/**
 * Saves a line for each element, in a folder with a `part-00000` file for each partition and `_SUCCESS`.
 * The folder appears whole or not at all. A tuple is written as `(a,1)`, unless `show` says otherwise.
 *
 * @example
 * pipe(
 *   RDD.parallelize([['a', 1], ['b', 2]]),
 *   RDD.saveAsTextFile('pairs', { gzip: true }),
 *   Action.flatMap(() => RDD.collect(RDD.textFile('pairs')))
 * )
 * // => ['(a,1)', '(b,2)']
 * @category Files
 */
export const saveAsTextFile = <A>(
  path: Path,
  options: SaveAsTextFileOptions<A> = {}
): ((rdd: RDD<A>) => Action<void>) =>
  save('saveAsTextFile', path, options, saveProblem(path, options, known) ?? showProblem(options.show), () =>
    writeLines(options.show, options.gzip === true)
  )
