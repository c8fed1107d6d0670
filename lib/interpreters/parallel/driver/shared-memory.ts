/** Programs and tasks with their large parts in shared memory, so that posting one to a thread copies next to nothing. */
import type { Broadcast } from '../../../closures/index.js'
import type { Packed, PackedTask } from '../../remote/receiving.js'

export interface SharedProgram {
  /** Unique in the process. */
  readonly id: number
  readonly packed: Packed
}

const WORTH_SHARING = 16 * 1024

let programCount = 0

/** A message takes the whole buffer under a view, so a small view gets one of its own. */
const postable = (bytes: Uint8Array): Uint8Array => {
  const copy = new Uint8Array(new (bytes.length < WORTH_SHARING ? ArrayBuffer : SharedArrayBuffer)(bytes.length))
  copy.set(bytes)
  return copy
}

/** Holds one copy of each broadcast, for as long as some job needs it. */
export class SharedMemory {
  private readonly broadcasts = new Map<string, WeakRef<Broadcast>>()

  program(packed: Packed): SharedProgram {
    for (const [id, broadcast] of this.broadcasts) if (broadcast.deref() === undefined) this.broadcasts.delete(id)
    return { id: programCount++, packed: this.packed(packed) }
  }

  task(task: PackedTask): PackedTask {
    if (task.splits.length === 0) return task
    return { ...task, splits: task.splits.map((split) => ('bytes' in split ? this.packed(split) : postable(split))) }
  }

  private packed({ bytes, broadcasts, stateless, setup }: Packed): Packed {
    return { bytes: postable(bytes), broadcasts: broadcasts.map((one) => this.broadcast(one)), stateless, setup }
  }

  private broadcast({ id, bytes }: Broadcast): Broadcast {
    const shared = this.broadcasts.get(id)?.deref() ?? { id, bytes: postable(bytes) }
    this.broadcasts.set(id, new WeakRef(shared))
    return shared
  }
}
