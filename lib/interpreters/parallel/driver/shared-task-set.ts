/** Shipments with their large parts in shared memory, so that posting one to a thread copies next to nothing. */
import type { Broadcast } from '../../../closures/index.js'
import type { Packed, PackedTask } from '../../remote/receiving.js'
import type { TaskSet } from '../../remote/shipping.js'

export interface SharedTaskSet extends TaskSet {
  /** Unique in the process. */
  readonly programId: number
}

const WORTH_SHARING = 16 * 1024

let programCount = 0

/** A message takes the whole buffer under a view, so a small view gets one of its own. */
const postable = (bytes: Uint8Array): Uint8Array => {
  const copy = new Uint8Array(new (bytes.length < WORTH_SHARING ? ArrayBuffer : SharedArrayBuffer)(bytes.length))
  copy.set(bytes)
  return copy
}

/** Holds one copy of each broadcast, for as long as some taskSet needs it. */
export class Hold {
  private readonly broadcasts = new Map<string, WeakRef<Broadcast>>()

  stow({ program, tasks }: TaskSet): SharedTaskSet {
    const stowed = (task: PackedTask): PackedTask => ({
      ...task,
      splits: task.splits.map((split) => (split instanceof Uint8Array ? postable(split) : this.packed(split)))
    })
    return {
      programId: programCount++,
      program: this.packed(program),
      tasks: new Map(Array.from(tasks, ([partition, task]) => [partition, stowed(task)]))
    }
  }

  private packed({ bytes, broadcasts, stateless }: Packed): Packed {
    return { bytes: postable(bytes), broadcasts: broadcasts.map((broadcast) => this.broadcast(broadcast)), stateless }
  }

  private broadcast({ id, bytes }: Broadcast): Broadcast {
    const held = this.broadcasts.get(id)?.deref() ?? { id, bytes: postable(bytes) }
    this.broadcasts.set(id, new WeakRef(held))
    return held
  }
}
