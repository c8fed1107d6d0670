/** The outside of one measured process. */
import { spawn } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import type { Command } from './contenders.js'

export interface Sample {
  readonly result: ReadonlyArray<number>
  /** The median of the later half of the warm runs, in milliseconds. */
  readonly warm: number
  /** Start, one run and exit, in milliseconds. */
  readonly whole: number
  /** Peak resident memory of the process and its children after one run, in megabytes. */
  readonly memory: number
}

/** Why a contender gave no figure. */
export type Defeat = 'out of memory' | 'too slow'

interface Message {
  readonly result?: ReadonlyArray<number>
  readonly kilobytes?: number
  readonly warm?: ReadonlyArray<number>
  readonly afterCold?: number
}

export const median = (ns: ReadonlyArray<number>): number => {
  const sorted = ns.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/** Needs Linux. Elsewhere, and for a process that has ended, it is 0. */
const peakKilobytesOfTree = (pid: string): number => {
  const orElse = (read: () => number): number => {
    try {
      return read()
    } catch {
      return 0
    }
  }
  const ofChildren = (thread: string): number =>
    (readFileSync(`/proc/${pid}/task/${thread}/children`, 'utf8').match(/\d+/g) ?? []).reduce(
      (sum, child) => sum + peakKilobytesOfTree(child),
      0
    )
  return orElse(
    () =>
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) +
      readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + orElse(() => ofChildren(thread)), 0)
  )
}

/** With this variable set, every start of Node parses a file of certificates, which takes longer than the start itself. */
const quietEnvironment = { ...process.env, NODE_EXTRA_CA_CERTS: undefined }

export const sample = ({ program, args, env }: Command, patience?: number): Promise<Sample | Defeat> =>
  new Promise((resolve, reject) => {
    const start = performance.now()
    const child = spawn(program, args, {
      env: { ...quietEnvironment, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: patience
    })
    let said: Message = {}
    let treeKilobytes = 0
    let errors = ''
    child.stderr.on('data', (chunk) => (errors = (errors + String(chunk)).slice(-4000)))
    createInterface({ input: child.stdout }).on('line', (line) => {
      if (!line.startsWith('bench ')) return
      if (said.result === undefined) treeKilobytes = peakKilobytesOfTree(String(child.pid))
      said = { ...said, ...(JSON.parse(line.slice('bench '.length)) as Message) }
    })
    child.on('error', reject).on('close', () => {
      const { result, warm, afterCold = 0, kilobytes = 0 } = said
      if (child.killed) return resolve('too slow')
      if (errors.includes('heap out of memory')) return resolve('out of memory')
      if (result === undefined || warm === undefined)
        return reject(new Error(`${program} ${args.join(' ')} failed:\n${errors}`))
      resolve({
        result,
        warm: median(warm.slice(warm.length >> 1)),
        whole: performance.now() - start - afterCold,
        memory: Math.max(kilobytes, treeKilobytes) / 1024
      })
    })
  })
