import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { scratchFolder } from '../interpreters/parallel/fixtures/probes.js'
import { cpuQuota, memoryQuota } from './platform-limits.js'

const quotasOf = (groups, files) => {
  const root = scratchFolder()
  const inGroups = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text])
  for (const [path, text] of [['proc/self/cgroup', groups], ...inGroups]) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), `${text}\n`)
  }
  return [cpuQuota(root), memoryQuota(root)]
}

it('takes the lowest limit of a control group and of those above it', () => {
  const files = {
    'pod/cpu.max': '150000 100000',
    'pod/app/cpu.max': 'max 100000',
    'pod/memory.max': 900,
    'pod/app/memory.max': 500
  }
  expect(quotasOf('0::/pod/app', files)).toEqual([1.5, 500])
})

it('reads version 1, where a container sees its group at the top', () => {
  const files = { 'cpu/cpu.cfs_quota_us': 200000, 'cpu/cpu.cfs_period_us': 100000, 'memory/memory.limit_in_bytes': 700 }
  expect(quotasOf('4:cpu,cpuacct:/docker/abc\n3:memory:/docker/abc', files)).toEqual([2, 700])
})

it('finds no limit where none is set', () => {
  const files = { 'memory.max': 'max', 'cpu/cpu.cfs_quota_us': -1, 'cpu/cpu.cfs_period_us': 100000 }
  expect(quotasOf('1:cpu:/\n0::/', files)).toEqual([Infinity, Infinity])
})
