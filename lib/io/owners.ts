/** Names a process so that another process on the same machine can tell whether it has died. */
import { readFileSync, readlinkSync } from 'node:fs'
import { hostname } from 'node:os'
import type { Owners } from '../algebra/host.js'
import { quietly } from './errors.js'
import { shortHash } from './names.js'

/** Process ids mean something only within one machine, and on Linux within one container. */
const machine = (): string => shortHash(hostname() + (quietly(() => readlinkSync('/proc/self/ns/pid')) ?? ''))

/** When a process started, where Linux says so. It tells a process from a later one with the same id. */
const startOf = (pid: number): string =>
  quietly(() => readFileSync(`/proc/${pid}/stat`, 'latin1'))
    ?.replace(/^.*\) /s, '')
    .split(' ')[19] ?? ''

const isRunning = (pid: number): boolean => {
  try {
    return process.kill(pid, 0)
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code !== 'ESRCH'
  }
}

/** A process on another machine is never taken for dead. */
export const processOwners: Owners = {
  current: () => `${machine()}-${process.pid}-${startOf(process.pid)}`,
  isDead: (owner) => {
    const [, where, pid, start] = /^(\w+)-([1-9]\d*)-(\d*)$/.exec(owner) ?? []
    if (where !== machine()) return false
    return !isRunning(Number(pid)) || (start !== '' && ![start, ''].includes(startOf(Number(pid))))
  }
}
