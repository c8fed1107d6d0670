/** The open files of one piece of work: a step of the driver, or the reading of one split. */
import type { FileReader, FileStatus } from '../../algebra/host.js'
import { firstIndexWhere } from '../../support/search.js'
import { isHidden, nameOf } from '../path.js'
import { isServed, keyOf, type Range, type Version } from './calls.js'
import { type Fetcher, Pieces, type Reach } from './pieces.js'

const SMALL_FILE = 2 ** 19
const MOST_BYTES_AHEAD = 16 * 2 ** 20

/** What a task is about to read. */
export interface Split {
  readonly files: ReadonlyArray<Version>
  readonly end: number
}

const isListed = (value: unknown): value is Version => {
  const { path, blockSize, modified } = Object(value) as Record<string, unknown>
  return typeof path === 'string' && typeof blockSize === 'number' && typeof modified === 'number'
}

/** Nothing, unless the split of a source is a range of a file, a file or a group of files, and some are remote. */
export const remoteSplit = (split: unknown): Split | undefined => {
  const { file = split, end } = Object(split) as { readonly file?: unknown; readonly end?: unknown }
  const all: ReadonlyArray<unknown> = Array.isArray(file) ? file : [file]
  const files = isListed(all[0]) ? all.filter(isListed).filter(({ path }) => isServed(path)) : []
  return files.length === 0 ? undefined : { files, end: typeof end === 'number' ? end : Infinity }
}

const MOST_KEPT = 200_000

/** The files that a context has seen, from which to guess those that it will open next. */
export class SeenFiles {
  private readonly files = new Map<string, Version>()
  private sorted: ReadonlyArray<Version> | undefined

  add(path: string, { kind, size, version }: FileStatus): void {
    if (kind !== 'file' || isHidden(nameOf(path))) return
    if (this.files.size >= MOST_KEPT) this.files.clear()
    this.files.set(path, { path, size, version })
    this.sorted = undefined
  }

  after(path: string, count: number): ReadonlyArray<Version> {
    if (count === 0) return []
    const sorted = (this.sorted ??= [...this.files.values()].sort((a, b) => (a.path < b.path ? -1 : 1)))
    const next = firstIndexWhere(sorted.length, (i) => sorted[i].path > path)
    return sorted.slice(next, next + count)
  }
}

/** The same place in another file: all of it, or as far from the nearer end. */
const sameRangeIn = ({ size }: Version, model: Version, { start, end }: Range): Range => {
  if (end - start === model.size) return { start: 0, end: Math.min(size, 2 * model.size) }
  const shift = start > model.size - end ? size - model.size : 0
  return { start: Math.max(start + shift, 0), end: Math.min(end + shift, size) }
}

export class Readers {
  private readonly files = new Map<string, Pieces>()
  private readonly opened = new Set<string>()

  /** `after` gives the files that follow one in its listing. */
  constructor(
    private readonly fetcher: Fetcher,
    private readonly after: (path: string, count: number) => ReadonlyArray<Version>,
    private readonly reach: Reach = { until: Infinity, wholeUpTo: 0 }
  ) {}

  static of(fetcher: Fetcher, { files, end }: Split, seen?: SeenFiles): Readers {
    const places = new Map(files.map(({ path }, index) => [path, index + 1]))
    const after = (path: string, count: number): ReadonlyArray<Version> => {
      const next = places.get(path)
      return next === undefined ? (seen?.after(path, count) ?? []) : files.slice(next, next + count)
    }
    return new Readers(fetcher, after, { until: end, wholeUpTo: SMALL_FILE })
  }

  open(file: Version): FileReader {
    this.opened.add(file.path)
    const reader = this.piecesOf(file).open(this.reach, (range) => this.anticipate(file, range))
    const close = (): void => {
      if (!this.fetcher.keepsAll) this.files.delete(keyOf(file))
    }
    return { ...reader, close }
  }

  private piecesOf({ path, size, version }: Version): Pieces {
    const file = { path, size, version }
    const pieces = this.files.get(keyOf(file)) ?? new Pieces(file, this.fetcher)
    this.files.set(keyOf(file), pieces)
    return pieces
  }

  /** Work that has opened several files will do with the next ones what it does with this: read a footer, say. */
  private anticipate(file: Version, range: Range): void {
    let room = this.fetcher.keepsAll ? Infinity : MOST_BYTES_AHEAD
    for (const next of this.after(file.path, 2 * (this.opened.size - 1))) {
      const same = sameRangeIn(next, file, range)
      if ((room -= same.end - same.start) < 0) return
      this.piecesOf(next).demand(same)
    }
  }
}
