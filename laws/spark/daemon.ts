/** Servers for tests and examples. None of them, and nothing that they start, outlives this process. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'

export interface Daemon {
  /** Waits until the server's output matches. Rejects if the server ends first, or takes minutes. */
  readonly printed: (pattern: RegExp) => Promise<RegExpExecArray>
  readonly stop: () => Promise<void>
}

export const LOOPBACK = '127.0.0.1'

/** Small and quick to start. */
export const LEAN_JVM = '-XX:+UseSerialGC -XX:TieredStopAtLevel=1'

const PATIENCE_MILLISECONDS = 240_000
const POLL_MILLISECONDS = 100
const SHOWN_OUTPUT = 4000

/** Kills its own process group when the server ends, or when its stdin does, as it will however this process ends. */
const TETHER = '{ "$@" </dev/null; kill -s KILL 0; } & read -r line; kill -s KILL 0'

export const startDaemon = (command: ReadonlyArray<string>, env: NodeJS.ProcessEnv = {}): Daemon => {
  const child = spawn('/bin/sh', ['-c', TETHER, 'sh', ...command], { env: { ...process.env, ...env }, detached: true })
  let output = ''
  let hasEnded = false
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk: Buffer) => (output += chunk.toString()))
  const closed = once(child, 'close').then(() => (hasEnded = true))
  return {
    printed: async (pattern) => {
      const deadline = Date.now() + PATIENCE_MILLISECONDS
      for (;;) {
        await sleep(POLL_MILLISECONDS)
        const match = pattern.exec(output)
        if (match !== null) return match
        if (hasEnded || Date.now() > deadline) {
          throw new Error(`${command.join(' ')} never printed ${String(pattern)}:\n${output.slice(-SHOWN_OUTPUT)}`)
        }
      }
    },
    stop: async () => {
      child.stdin.destroy()
      await closed
    }
  }
}
