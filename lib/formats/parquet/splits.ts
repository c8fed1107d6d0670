/** On the driver: reads each footer, checks the codec against it, and deals the row groups into partitions. */
import type { Condition } from '../../algebra/scan.js'
import type { Schema } from '../../schema/schema.js'
import { groupedBy } from '../../support/groups.js'
import { badHeader } from '../errors.js'
import type { Input } from '../format.js'
import type { Limits } from '../limits.js'
import { partitionFields } from '../partition-fields.js'
import type { FileSplit } from '../splits.js'
import { rowTypeOf } from './column-types.js'
import type { Element } from './elements.js'
import { readFooter, requireReadable, type RowGroup } from './footer.js'
import { planRows, type RowPlan } from './match.js'
import { type LeafColumn, columnsOf } from './plan.js'
import { canMeet } from './skipping.js'

/** Its range spans the columns that it reads. A scheduler places and orders tasks by that. */
export interface ParquetSplit extends FileSplit {
  readonly elements: ReadonlyArray<Element>
  readonly groups: ReadonlyArray<RowGroup>
}

/** The plan for a file, with the fields of its folders. The driver and the tasks find the same one. */
export const planOf = ({ file, elements }: Pick<ParquetSplit, 'file' | 'elements'>, schema: Schema): RowPlan => {
  const constants = partitionFields(file, schema, (name) => name.toLowerCase())
  return planRows(file.path, rowTypeOf(elements), schema, new Map(constants))
}

/** It holds about as many rows as a split of a text file does. */
const LARGEST_GOAL = 8 * 1024 * 1024

/** Cuts the file's bytes into equal shares. A row group goes where its middle is. */
const deal = (groups: ReadonlyArray<RowGroup>, goal: number): ReadonlyArray<ReadonlyArray<RowGroup>> => {
  const total = groups.reduce((sum, { bytes }) => sum + bytes, 0)
  const count = Math.max(1, Math.round(total / goal))
  let before = 0
  const shareOf = ({ bytes }: RowGroup): number => Math.floor((((before += bytes) - bytes / 2) * count) / total)
  return [...groupedBy(groups, shareOf).values()]
}

const spanOf = (groups: ReadonlyArray<RowGroup>): Pick<ParquetSplit, 'start' | 'end'> => {
  const chunks = groups.flatMap((group) => Object.values(group.chunks))
  const end = chunks.reduce((last, chunk) => Math.max(last, chunk.end), 0)
  return { start: chunks.reduce((first, chunk) => Math.min(first, chunk.start), end), end }
}

/** A duration is read as the integer that its file has, so the files of one table have to agree on the unit. */
const unitChecker = (): ((path: string, column: LeafColumn) => void) => {
  const first = new Map<string, { readonly path: string; readonly unit: string }>()
  return (path, { name, element: { duration: unit } }) => {
    if (unit === undefined) return
    const known = first.get(name) ?? { path, unit }
    first.set(name, known)
    if (known.unit === unit) return
    throw badHeader(
      path,
      `the column ${name} is a duration in ${unit}, but in ${known.path} it is in ${known.unit}. ` +
        'Read the files of each unit apart, convert them to one unit, and join the RDDs with union'
    )
  }
}

/** Throws for a damaged footer, or a codec that does not suit one. */
export const parquetSplits = (
  { fileSystem, files, minPartitions }: Input,
  schema: Schema,
  limits: Required<Limits>
): ReadonlyArray<ParquetSplit> => {
  const requireOneUnit = unitChecker()
  let lackingInAll: RowPlan['lacking'] | undefined
  const selected = files.map((file) => {
    const { elements, groups } = readFooter(fileSystem, file, limits)
    const { row, lacking } = planOf({ file, elements }, schema)
    lackingInAll = new Map([...(lackingInAll ?? lacking)].filter(([field]) => lacking.has(field)))
    const columns = columnsOf(row)
    if (groups.length > 0) for (const column of columns) requireOneUnit(file.path, column)
    const select = (group: RowGroup): RowGroup => {
      for (const { index, name } of columns) requireReadable(file.path, name, group.chunks[index])
      return { ...group, chunks: Object.fromEntries(columns.map(({ index }) => [index, group.chunks[index]])) }
    }
    return { file, elements, groups: groups.map(select) }
  })
  // A column that older files lack is null in them. One that every file lacks is a mistake.
  for (const failure of lackingInAll?.values() ?? []) throw failure
  const total = selected.flatMap(({ groups }) => groups).reduce((sum, { bytes }) => sum + bytes, 0)
  const goal = Math.min(total / minPartitions, LARGEST_GOAL)
  return selected.flatMap((split) =>
    deal(split.groups, goal).map((groups) => ({ ...split, ...spanOf(groups), groups }))
  )
}

/** Without the row groups whose statistics rule a condition out. Nothing, if none is left. */
export const narrowSplit = (split: ParquetSplit, schema: Schema, condition: Condition): ParquetSplit | undefined => {
  const groups = split.groups.filter(canMeet(condition, planOf(split, schema).row, schema))
  return groups.length === 0 ? undefined : { ...split, ...spanOf(groups), groups }
}
