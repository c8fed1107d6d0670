/** The cores and the memory that this process may use, which in a container are fewer than the machine's. */
import { existsSync, readFileSync } from 'node:fs'
import { availableParallelism, totalmem } from 'node:os'
import { posix } from 'node:path'
import { quietly } from './errors.js'

const textOf = (path: string): string =>
  (existsSync(path) ? quietly(() => readFileSync(path, 'utf8')) : undefined) ?? ''

/**
 * The folders of the process's control group and of those above it, under versions 2 and 1. A container often sees its
 * own group at the top, under a path that is the host's.
 */
const groupFolders = (root: string, controller: string): ReadonlyArray<string> =>
  textOf(`${root}/proc/self/cgroup`)
    .split('\n')
    .flatMap((line) => {
      const match = /^\d+:([^:]*):(\/.*)$/.exec(line)
      if (match === null || (match[1] !== '' && !match[1].split(',').includes(controller))) return []
      const names = match[2].split('/').filter((name) => name !== '' && name !== '..')
      const top = posix.join(`${root}/sys/fs/cgroup`, match[1] === '' ? '' : controller)
      return [top, ...names.map((_, i) => posix.join(top, ...names.slice(0, i + 1)))]
    })

/** No limit is written as `max` or as -1. */
const lowest = (limits: ReadonlyArray<number>): number => Math.min(...limits.filter((limit) => limit > 0))

/** In cores. `root` stands for `/`. */
export const cpuQuota = (root = ''): number =>
  lowest(
    groupFolders(root, 'cpu').flatMap((folder) => {
      const [quota, period] = textOf(`${folder}/cpu.max`).split(' ').map(Number)
      return [
        quota / period,
        Number(textOf(`${folder}/cpu.cfs_quota_us`)) / Number(textOf(`${folder}/cpu.cfs_period_us`))
      ]
    })
  )

/** In bytes. `root` stands for `/`. */
export const memoryQuota = (root = ''): number =>
  lowest(
    groupFolders(root, 'memory').flatMap((folder) =>
      ['memory.max', 'memory.high', 'memory.limit_in_bytes'].map((name) => Number(textOf(`${folder}/${name}`)))
    )
  )

/** Node 20 does not look at a CPU quota. A part of a core counts as one, as it does for Java. */
export const usableCores = (): number => Math.min(availableParallelism(), Math.ceil(cpuQuota()))

let memory: number | undefined

/** In bytes: the machine's memory, or a container's quota if that is less. */
export const machineMemory = (): number => (memory ??= Math.min(totalmem(), memoryQuota()))
