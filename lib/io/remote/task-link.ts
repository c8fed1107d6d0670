/** What a task does with remote files. It does not wait for a write: the one who runs it does, now and then. */
import type { FileStatus, FolderEntry } from '../../algebra/host.js'
import { labelIn } from '../commit/staging.js'
import { FOLDER } from '../files.js'
import { nameOf } from '../path.js'
import { type Call, type Change, notYet } from './calls.js'
import type { Link } from './file-system.js'

const MOST_BYTES_UNSENT = 24 * 2 ** 20
/** So that no more than 24 small files are on their way either. */
const LEAST_WEIGHT = 2 ** 20

/** The writes that have not been waited for, oldest first. */
export class Unsent<Ticket> {
  private readonly queue: Array<readonly [Ticket, number]> = []
  private bytes = 0

  constructor(private readonly send: (call: Change) => Ticket) {}

  add(call: Change): void {
    const weight = Math.max(LEAST_WEIGHT, call[0] === 'write' || call[0] === 'close' ? call[2].length : 0)
    this.queue.push([this.send(call), weight])
    this.bytes += weight
  }

  /** Takes those that have to be waited for now: all at the end of a task, and else enough to bound its memory. */
  *due(isEnd: boolean): Iterable<Ticket> {
    while (this.bytes > (isEnd ? 0 : MOST_BYTES_UNSENT)) {
      const [ticket, weight] = this.queue.shift() as readonly [Ticket, number]
      this.bytes -= weight
      yield ticket
    }
  }
}

export const refuse = (): never => {
  throw notYet
}

/** What a task can do. What is left out unwinds it. */
export interface TaskCalls extends Partial<Pick<Link, 'open' | 'change'>> {
  readonly ask?: (call: Call) => unknown
}

export const taskLink = ({ ask = refuse, open = refuse, change = refuse }: TaskCalls): Link => ({
  // If a staging folder is gone, the commit finds out, at no cost to each file.
  stat: (path) => (labelIn(nameOf(path)) === undefined ? (ask(['stat', path]) as FileStatus | undefined) : FOLDER),
  list: (folder) => ask(['list', folder]) as ReadonlyArray<FolderEntry>,
  open,
  change
})
