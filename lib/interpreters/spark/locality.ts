/** Which bytes of HDFS a task reads, so that Spark can run it on a host that holds them. */
import type { Slice } from '../../engine/contract.js'
import { isObject } from '../../support/realm.js'
import { isOnHdfs } from './hadoop-file-system.js'

type FileRange = readonly [path: string, start: number, end: number]

/** Each format has a split of its own, but all hold a `FileSplit` or listed files this near the top. */
const DEEPEST = 2
/** The split of `parallelize` is the user's records, which can be very many. */
const MOST_MEMBERS = 64

const rangeOf = (file: unknown, start: unknown = 0, end?: unknown): FileRange | undefined => {
  if (!isObject(file)) return undefined
  const { path, storedAt = path, size } = file as Record<string, unknown>
  if (typeof storedAt !== 'string' || !isOnHdfs(storedAt) || typeof size !== 'number') return undefined
  return typeof start === 'number' ? [storedAt, start, typeof end === 'number' ? Math.min(end, size) : size] : undefined
}

const rangesIn = (value: unknown, depth: number): ReadonlyArray<FileRange> => {
  if (!isObject(value) || ArrayBuffer.isView(value)) return []
  const { file, start, end } = value as Record<string, unknown>
  const range = rangeOf(file, start, end) ?? rangeOf(value)
  if (range !== undefined) return [range]
  if (depth === DEEPEST) return []
  const members: ReadonlyArray<unknown> = Array.isArray(value) ? value : Object.values(value)
  return members.slice(0, MOST_MEMBERS).flatMap((member) => rangesIn(member, depth + 1))
}

export const rangesRead = ({ split, inputs }: Slice): ReadonlyArray<FileRange> => [
  ...rangesIn(split, 0),
  ...inputs.flatMap(([, input]) => rangesRead(input))
]
