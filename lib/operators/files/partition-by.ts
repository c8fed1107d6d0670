/**
 * `partitionBy`. As in Spark, each partition is sorted by folder and then written one folder after another, so a task
 * has one file open however many values there are. The sort is an ordinary shuffle, which spills.
 */
import type { Ord } from 'fp-ts/lib/Ord.js'
import * as Action from '../../algebra/action.js'
import * as build from '../../algebra/build.js'
import { invalidArgument, invalidData } from '../../algebra/error.js'
import type { Operator, Pair, RDD, TaskContext } from '../../algebra/node.js'
import * as Partitioner from '../../algebra/partitioner.js'
import type { RowWriting, Warn } from '../../formats/format.js'
import { canonicalText, plainValue, textOf } from '../../formats/partition-values.js'
import { hasFields } from '../../formats/elements.js'
import { partName } from '../../io/commit/part-records.js'
import { byteLengthOf, LONGEST_NAME } from '../../io/names.js'
import { folderName, parseFolderName, tablesAround } from '../../io/partition-folders.js'
import { nameOf, parentOf } from '../../io/path.js'
import { emitWarning } from '../../io/platform.js'
import { schemaOf } from '../../schema/read.js'
import type { Codec, Schema } from '../../schema/schema.js'
import { shapeOf } from '../../schema/shape.js'
import { describe } from '../../support/describe.js'
import { portable, portableValue } from '../../support/portable.js'
import { isObject } from '../../support/realm.js'
import { Batches, concatAll } from '../../support/runs.js'
import { type Output, type Part, review, writePartOf } from './parts.js'

const MOST_REMEMBERED = 4096

const fieldOf = (options: unknown, column: string): Schema | undefined => {
  const { codec } = options as { readonly codec?: Codec }
  return codec && shapeOf(schemaOf(codec)).fields?.find(({ name }) => name === column)?.schema
}

/** Names the folders of a column, and notes the types of its values. */
const folderNamer = (column: string, field: Schema | undefined, longest: number): FolderNamer => {
  const [known, types] = [new Map<unknown, string>(), new Set<string>()]
  const folderFor = (given: unknown): string => {
    const value = plainValue(given)
    const remembered = known.get(value)
    if (remembered !== undefined) return remembered
    const name = folderName(column, textOf(column, value, field))
    if (3 * name.length > longest && byteLengthOf(name) > longest) {
      throw invalidData(
        `partitionBy cannot name a folder after ${describe(value)} in the column ${column}: the name would have ` +
          `${byteLengthOf(name)} bytes, and the most is ${longest}. Partition by something shorter, such as a hash.`
      )
    }
    if (value !== null) types.add(typeof value)
    if (!isObject(value) && known.size < MOST_REMEMBERED) known.set(value, name)
    return name
  }
  return { folderFor, types }
}

interface FolderNamer {
  readonly folderFor: (value: unknown) => string
  readonly types: ReadonlySet<string>
}

/** A column that some row has, with the `typeof` of its values that are not null. */
type SeenColumn = readonly [name: string, types: ReadonlyArray<string>]

/** A key is the partition, in this many hexadecimal digits, and then the folder. */
const DIGITS = 6

const partitionOfKey = portableValue('files/partitionOfKey', (key: string) => parseInt(key.slice(0, DIGITS), 16))

const byKey = portableValue<Ord<string>>('files/byKey', {
  equals: (a, b) => a === b,
  compare: (a, b) => (a < b ? -1 : a > b ? 1 : 0)
})

const rowWriting = <Options>(
  { format, options }: Output<Options>,
  columns: ReadonlyArray<string>,
  warn?: Warn
): RowWriting<Options> => format.rows?.(options, columns, warn) ?? { toRow: (element) => element, options }

/** Besides its rows, a partition gives the columns that they have, under the key with no folder. */
const keyByFolder = portable(
  'files/keyByFolder',
  <Options>(output: Output<Options>, columns: ReadonlyArray<string>) =>
    function* (
      elements: Iterable<unknown>,
      { host, partition, onWarning = emitWarning }: TaskContext
    ): Generator<Pair<string, unknown>, void> {
      const { toRow } = rowWriting(output, columns, onWarning)
      const prefix = partition.toString(16).padStart(DIGITS, '0')
      const longest = host.fileSystem.objectStoreAt?.(output.staging.target) === undefined ? LONGEST_NAME : Infinity
      const namers = columns.map((column) => folderNamer(column, fieldOf(output.options, column), longest))
      const seen = new Set<number>()
      let hasRows = false
      for (const element of elements) {
        const row = toRow(element) as Readonly<Record<string, unknown>>
        if (!isObject(row) || !hasFields(row)) {
          throw invalidData(`partitionBy needs objects with named fields, but an element is ${describe(element)}.`)
        }
        let key = prefix
        for (const [index, column] of columns.entries()) {
          const isThere = Object.hasOwn(row, column)
          if (isThere) seen.add(index)
          key += `${namers[index].folderFor(isThere ? row[column] : null)}/`
        }
        hasRows = true
        yield [key, Object.fromEntries(Object.entries(row).filter(([name]) => !columns.includes(name)))]
      }
      if (hasRows) yield [prefix, [...seen].map((index): SeenColumn => [columns[index], [...namers[index].types]])]
    }
)

type Result = Part | { readonly columns: ReadonlyArray<SeenColumn> }

const writeFolders = portable(
  'files/writeFolders',
  <Options>(whole: Output<Options>, columns: ReadonlyArray<string>) =>
    (pairs: Iterable<Pair<string, unknown>>, context: TaskContext): Iterable<Result> => {
      const output = { ...whole, options: rowWriting(whole, columns).options }
      function* results(): Generator<ReadonlyArray<Result>, void> {
        const sorted = pairs[Symbol.iterator]()
        let next = sorted.next()
        function* rowsOf(key: string): Generator<unknown, void> {
          for (; next.done !== true && next.value[0] === key; next = sorted.next()) yield next.value[1]
        }
        try {
          while (next.done !== true) {
            const [folder, rows] = [next.value[0].slice(DIGITS), rowsOf(next.value[0])]
            if (folder === '') yield [{ columns: [...rows][0] as ReadonlyArray<SeenColumn> }]
            else yield [yield* writePartOf(context, output, folder + partName(context.partition), rows)]
          }
        } finally {
          sorted.return?.()
        }
      }
      return new Batches(results())
    }
)

/** The parts of a save. */
export interface Written {
  readonly parts: ReadonlyArray<Part>
  /** Gives the same for the names of partition folders that stand for one value. */
  readonly identityOf?: (folder: string) => string
}

/** A column that no row has is a misspelt one, and would put every row into the folder for null. */
const writtenIn = (options: unknown, columns: ReadonlyArray<string>, results: ReadonlyArray<Result>): Written => {
  const seen = results.flatMap((result) => ('columns' in result ? result.columns : []))
  const unknown = results.length === 0 ? undefined : columns.find((column) => !seen.some(([name]) => name === column))
  if (unknown !== undefined)
    throw invalidArgument(`partitionBy names ${describe(unknown)}, but no row has that column.`)
  const typesOf = (column: string): ReadonlyArray<string> => [
    ...new Set(seen.flatMap(([name, types]) => (name === column ? types : [])))
  ]
  const known = new Map(columns.map((column) => [column, [fieldOf(options, column), typesOf(column)] as const]))
  const identityOf = (folder: string): string => {
    const [column, text] = parseFolderName(folder)
    const [field, types = []] = known.get(column) ?? []
    return JSON.stringify([column, canonicalText(text, field, types)])
  }
  return { parts: results.filter((result) => 'path' in result), identityOf }
}

/** Throws if the path is that of a partition of one of the columns, which would then be in it twice. */
export const refuseRepeatedColumn = (target: string, columns: ReadonlyArray<string>): void => {
  const tables = tablesAround(target)
  const isRepeated = (folder: string): boolean =>
    columns.some((column) => column.toLowerCase() === parseFolderName(nameOf(folder))[0].toLowerCase())
  const repeated = tables.slice(0, -1).findLast(isRepeated)
  if (repeated === undefined) return
  throw invalidArgument(
    `the path has the folder ${nameOf(repeated)}, and partitionBy would make another for that column inside it. ` +
      `Save to ${parentOf(repeated)}, with { mode: 'overwritePartitions' } to replace only the folders that get rows, ` +
      "or { mode: 'append' } to add to them."
  )
}

/** Runs the job of a partitioned save, and gives the files to commit. */
export const writePartitioned = <Options>(
  operator: Operator,
  rdd: RDD<unknown>,
  output: Output<Options>,
  columns: ReadonlyArray<string>
): Action.Action<Written> => {
  const inPlace: build.Route = ([{ partitions }]) =>
    Action.of({ partitioner: Partitioner.make(Math.max(partitions, 1), partitionOfKey) as Partitioner.Partitioner })
  const keyed = build.mapPartitions(operator, rdd, keyByFolder(output, columns))
  const written = build.mapPartitions(
    operator,
    build.sort(operator, keyed, inPlace, byKey),
    writeFolders(output, columns)
  )
  return Action.flatMap(Action.job(operator, build.described({ _tag: 'Write' }, written)), (results) =>
    Action.effect((context) => {
      const written = writtenIn(output.options, columns, concatAll(results))
      review(context, output.format, rowWriting(output, columns).options, written.parts)
      return written
    })
  )
}
