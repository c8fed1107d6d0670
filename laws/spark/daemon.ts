/** Servers for tests and examples. None of them, and nothing that they start, outlives this process. */
import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { closeSync, openSync, readFileSync, unlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

export interface Daemon {
  /** Waits until the server's output matches. Rejects if the server ends first, or takes minutes. */
  readonly printed: (pattern: RegExp) => Promise<RegExpExecArray>
  readonly stop: () => Promise<void>
}

export const LOOPBACK = '127.0.0.1'

/** Small and quick to start. */
export const LEAN_JVM = '-XX:+UseSerialGC -XX:TieredStopAtLevel=1'

const TIMEOUT_MILLISECONDS = 240_000
const POLL_MILLISECONDS = 100
const SHOWN_OUTPUT = 4000
const OWNER_ONLY = 0o600

/** Kills its own process group when the server ends, or when its stdin does, as it will however this process ends. */
const WATCHDOG = '{ "$@" </dev/null; kill -s KILL 0; } & read -r line; kill -s KILL 0'

export const startDaemon = (command: ReadonlyArray<string>, env: NodeJS.ProcessEnv = {}): Daemon => {
  // A server would stop at a full pipe while this thread is busy, so its output goes to a file, which has no name.
  const path = join(tmpdir(), `rdd-ts-daemon-${randomUUID()}`)
  const [log, reader] = [openSync(path, 'ax', OWNER_ONLY), openSync(path, 'r')]
  unlinkSync(path)
  const child = spawn('/bin/sh', ['-c', WATCHDOG, 'sh', ...command], {
    env: { ...process.env, ...env },
    detached: true,
    // The last is never written to. It closes when the server and its children have all ended.
    stdio: ['pipe', log, log, 'pipe']
  })
  closeSync(log)
  let output = ''
  let hasEnded = false
  const closed = once(child, 'close').then(() => (hasEnded = true))
  return {
    printed: async (pattern) => {
      const deadline = Date.now() + TIMEOUT_MILLISECONDS
      for (;;) {
        await sleep(POLL_MILLISECONDS)
        output += readFileSync(reader, 'utf8')
        const match = pattern.exec(output)
        if (match !== null) return match
        if (hasEnded || Date.now() > deadline) {
          throw new Error(`${command.join(' ')} never printed ${String(pattern)}:\n${output.slice(-SHOWN_OUTPUT)}`)
        }
      }
    },
    stop: async () => {
      child.stdin?.destroy()
      await closed
      closeSync(reader)
    }
  }
}
