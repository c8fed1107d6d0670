/** Decides which ranges of a file to fetch, so that several are under way before a reader gets to them. */
import type { FileReader } from '../../algebra/host.js'
import { firstIndexWhere } from '../../support/search.js'
import type { Range, Version } from './calls.js'

const [KIB, MIB] = [2 ** 10, 2 ** 20]
/** Less would cost as much. */
const SMALLEST_PIECE = 64 * KIB
const LARGEST_PIECE = 4 * MIB
const PLANNED_PIECE = 2 * MIB
const MOST_AHEAD = 16 * MIB
/** A reader that goes straight on is taken to go on for this many times as far. */
const AHEAD_PER_BYTE_READ = 8
/** A gap up to this long between two expected ranges is cheaper than a request. */
const WIDEST_GAP = KIB

/** A range that has been asked for. */
export interface Fetch {
  /** Fills `buffer` from `offset` within the range. It is an `Answer`. */
  readonly copyTo: (buffer: Uint8Array, offset: number) => void
  /** The reader is about to need it. */
  readonly isNext?: () => void
}

export interface Fetcher {
  readonly fetch: (file: Version, range: Range) => Fetch
  /** Whether what has been fetched stays, since the work may be run again. */
  readonly keepsAll: boolean
}

/** How far a reader is expected to go. */
export interface Reach {
  /** Reading ahead stops soon after this position. */
  readonly until: number
  /** A file of up to this many bytes is fetched whole. */
  readonly wholeUpTo: number
}

interface Piece extends Range {
  readonly isPlanned: boolean
  fetch?: Fetch
}

const lengthOf = ({ start, end }: Range): number => end - start

const merged = (ranges: ReadonlyArray<Range>): ReadonlyArray<Range> => {
  const all: Array<Range> = []
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = all.at(-1)
    if (last === undefined || start > last.end + WIDEST_GAP) all.push({ start, end })
    else all[all.length - 1] = { start: last.start, end: Math.max(last.end, end) }
  }
  return all
}

/** What is known of one file. Pieces are in order, and do not overlap. */
export class Pieces {
  private readonly pieces: Array<Piece> = []
  /** Those with a fetch, the one that was used longest ago first. */
  private readonly held = new Set<Piece>()
  private heldBytes = 0
  private room = 2 * MOST_AHEAD
  /** Planned pieces that have been fetched and not yet read. */
  private readonly unread = new Set<Piece>()
  private unreadBytes = 0

  constructor(
    readonly file: Version,
    private readonly fetcher: Fetcher
  ) {}

  /** `onMiss` is given each range that had not been foreseen. */
  open({ until, wholeUpTo }: Reach, onMiss: (range: Range) => void): Pick<FileReader, 'read' | 'expect'> {
    const { size } = this.file
    let streak: Range = { start: -1, end: -1 }
    const read: FileReader['read'] = (buffer, position) => {
      const end = Math.min(position + buffer.length, size)
      if (position >= end) return 0
      const goesOn = position >= streak.start && position <= streak.end
      streak = goesOn ? { start: streak.start, end: Math.max(streak.end, end) } : { start: position, end }
      const isMiss = this.reachFrom(position) < end
      if (isMiss) {
        // Whoever reads the last bytes of a file will go on to read its footer.
        const least = size <= wholeUpTo ? size : SMALLEST_PIECE
        const start = Math.max(0, Math.min(position, size - least))
        const range = { start, end: Math.min(Math.max(end, start + least), size) }
        this.demand(range)
        onMiss(range)
      }
      if (goesOn && !this.pieces[this.indexAt(position)].isPlanned) {
        this.readAhead(
          streak,
          position < until ? Math.min(until + SMALLEST_PIECE, size) : size,
          isMiss,
          position < until
        )
      }
      this.copy(buffer, position, end)
      return end - position
    }
    return { read, expect: (ranges) => this.plan(ranges) }
  }

  demand(range: Range, pieceBytes = LARGEST_PIECE): void {
    for (const piece of this.cover(range, pieceBytes, false)) this.request(piece)
  }

  private plan(ranges: ReadonlyArray<Range>): void {
    const inFile = ranges.filter(({ end }) => end <= this.file.size)
    for (const range of merged(inFile)) this.cover(range, PLANNED_PIECE, true)
    // Each column is a stream with a piece in use and one to come.
    this.room = Math.max(this.room, MOST_AHEAD + 2 * PLANNED_PIECE * inFile.length)
    this.requestPlanned(0)
  }

  private readAhead(streak: Range, limit: number, isMiss: boolean, isInSplit: boolean): void {
    const length = lengthOf(streak)
    if (length <= SMALLEST_PIECE) return
    const usual = Math.min(isInSplit ? AHEAD_PER_BYTE_READ * length : length, MOST_AHEAD)
    // Work that is run again after each miss needs ever fewer of them.
    const ahead = this.fetcher.keepsAll && isMiss ? Math.max(usual, length) : usual
    const reach = this.reachFrom(streak.end, streak.end + ahead)
    if (reach - streak.end > ahead / 2) return
    const pieceBytes = Math.min(Math.max(Math.ceil(ahead / 4), 4 * SMALLEST_PIECE), LARGEST_PIECE)
    this.demand({ start: reach, end: Math.min(streak.end + ahead, limit) }, pieceBytes)
  }

  private copy(buffer: Uint8Array, position: number, end: number): void {
    const { pieces } = this
    const [first, last] = [this.indexAt(position), this.indexAt(end - 1)]
    const fetches = pieces.slice(first, last + 1).map((piece) => this.use(piece))
    if (pieces[last].isPlanned) this.requestPlanned(last + 1)
    for (let i = last + 1; i < pieces.length && (i === last + 1 || pieces[i].start < end + LARGEST_PIECE); i++) {
      pieces[i].fetch?.isNext?.()
    }
    fetches.forEach((fetch, i) => {
      const piece = pieces[first + i]
      const from = Math.max(position, piece.start)
      fetch.copyTo(buffer.subarray(from - position, Math.min(end, piece.end) - position), from - piece.start)
    })
    if (!this.fetcher.keepsAll) this.release()
  }

  /** The first piece that ends after a position. */
  private indexAt(position: number): number {
    return firstIndexWhere(this.pieces.length, (i) => this.pieces[i].end > position)
  }

  /** How far there are pieces with no gap from a position on, as far as that matters. */
  private reachFrom(position: number, enough = position + MOST_AHEAD): number {
    const { pieces } = this
    let reach = position
    for (let i = this.indexAt(position); i < pieces.length && pieces[i].start <= reach; i++) {
      reach = pieces[i].end
      if (reach > enough + MOST_AHEAD) return Infinity
    }
    return reach
  }

  /** Makes pieces for the gaps in a range, and gives those. */
  private cover({ start, end }: Range, pieceBytes: number, isPlanned: boolean): ReadonlyArray<Piece> {
    const { pieces } = this
    const made: Array<Piece> = []
    for (let at = start, i = this.indexAt(start); at < end; at = pieces[i++].end) {
      const gapEnd = Math.min(pieces.at(i)?.start ?? end, end)
      if (gapEnd <= at) continue
      made.push({ start: at, end: Math.min(at + pieceBytes, gapEnd), isPlanned })
      pieces.splice(i, 0, made[made.length - 1])
    }
    return made
  }

  private requestPlanned(from: number): void {
    for (let i = from; i < this.pieces.length && (i === from || this.unreadBytes < MOST_AHEAD); i++) {
      const piece = this.pieces[i]
      if (!piece.isPlanned || piece.fetch !== undefined) continue
      this.request(piece)
      this.unread.add(piece)
      this.unreadBytes += lengthOf(piece)
    }
  }

  private request(piece: Piece): Fetch {
    if (piece.fetch === undefined) this.heldBytes += lengthOf(piece)
    piece.fetch ??= this.fetcher.fetch(this.file, { start: piece.start, end: piece.end })
    this.held.delete(piece)
    this.held.add(piece)
    return piece.fetch
  }

  private use(piece: Piece): Fetch {
    if (this.unread.delete(piece)) this.unreadBytes -= lengthOf(piece)
    return this.request(piece)
  }

  /** A piece that is dropped becomes a gap again. */
  private release(): void {
    for (const piece of this.held) {
      if (this.heldBytes <= this.room) return
      if (this.unread.has(piece)) continue
      this.held.delete(piece)
      this.heldBytes -= lengthOf(piece)
      this.pieces.splice(this.indexAt(piece.start), 1)
    }
  }
}
