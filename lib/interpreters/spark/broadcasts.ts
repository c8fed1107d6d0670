/** Large captured values as Spark's broadcasts. Each is sent once, however many stages use it. */
import type { Broadcast } from '../../closures/index.js'
import type { Jvm } from './jvm.js'

/** How much stays in Spark although no stage uses it, since later jobs often capture the same values. */
const [IDLE_COUNT, IDLE_BYTES] = [16, 32 * 1024 * 1024]

export class Broadcasts {
  /** Least recently used first. */
  private readonly sent = new Map<string, { readonly bytes: number; users: number }>()

  constructor(private readonly jvm: Jvm) {}

  acquire({ id, bytes }: Broadcast): void {
    const entry = this.sent.get(id) ?? { bytes: bytes.length, users: 0 }
    if (!this.sent.delete(id)) this.jvm.send('capture', id, bytes)
    this.sent.set(id, entry)
    entry.users++
  }

  release(id: string): void {
    const entry = this.sent.get(id)
    if (entry !== undefined) entry.users--
  }

  /** Call it after a job has acquired its own, so that a value of any size lasts from one job to the next. */
  trim(): void {
    const idle = [...this.sent].filter(([, { users }]) => users === 0).reverse()
    let bytes = 0
    idle.forEach(([id, entry], rank) => {
      bytes += entry.bytes
      if (rank < IDLE_COUNT && bytes <= IDLE_BYTES) return
      this.sent.delete(id)
      this.jvm.send('release', id)
    })
  }
}
