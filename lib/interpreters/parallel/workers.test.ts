/** The start and the end of a worker's life. */
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { FileSystem, RDD } from 'rdd-ts'
import * as Parallel from 'rdd-ts/Parallel'
import { describe, expect, it } from 'vitest'
import { checkout } from '../../../test/installed.js'
import { append, closeBlockFile, openBlockFile, readAt } from '../../io/block-file.js'
import { failure, journal, run, scratchFolder, upTo } from './fixtures/probes.js'

describe('setup', () => {
  it('is awaited once in each worker, before its tasks', async () => {
    const { note, lines } = journal()
    const setup = async () => {
      await new Promise((resolve) => setTimeout(resolve, 5))
      globalThis.rounding = 'up'
      note(process.getBuiltinModule('node:worker_threads').threadId)
    }
    const job = pipe(
      RDD.range(0, 6, { partitions: 6 }),
      RDD.map(() => globalThis.rounding),
      RDD.repartition(2),
      RDD.collect
    )
    expect(await run(job, { setup })).toEqual(Array(6).fill('up'))
    expect([lines().length, new Set(lines()).size]).toEqual([2, 2])
  })

  it('is named when it fails, or is no function', async () => {
    const job = RDD.count(RDD.of(1))
    const setup = () => Promise.reject(new Error('down'))
    expect(await failure(job, { setup })).toMatchObject({ operator: 'setup', cause: { message: 'down' } })
    expect((await failure(job, { setup: 1 })).message).toMatch(/setup.*a function/)
  })
})

it('refuses a file system in memory, and does not use the disk in its place', async () => {
  const error = await failure(RDD.count(RDD.of(1)), { fileSystem: FileSystem.memory({}) })
  expect(error).toMatchObject({ _tag: 'InvalidArgument', message: expect.stringContaining('fileSystem') })
})

describe('work that a task does not await', () => {
  it('is finished before the run ends', async () => {
    const folder = scratchFolder()
    const write = ([n]) => process.getBuiltinModule('node:fs').createWriteStream(`${folder}/${n}`).end(`line ${n}`)
    const job = pipe(
      RDD.range(0, 4, { partitions: 4 }),
      RDD.foreachPartition((ns) => void write(ns))
    )
    expect(await Parallel.run(job)()).toEqual(E.right(undefined))
    expect(upTo(4).map((n) => readFileSync(join(folder, String(n)), 'utf8'))).toEqual(upTo(4).map((n) => `line ${n}`))
  })

  it('is reported if it does not end, though it keeps starting requests', async () => {
    const warnings = []
    const job = pipe(
      RDD.parallelize([1], 1),
      RDD.foreach(() => void setInterval(() => process.getBuiltinModule('node:fs').stat('.', () => undefined), 10))
    )
    await Parallel.runWith({ onWarning: (message) => warnings.push(message) })(job)()
    expect(warnings).toEqual([expect.stringMatching(/still pending \(.*Timeout.*foreachPartitionAsync/)])
  })
})

it('goes on when the reader of what tasks print has gone', () => {
  const script = `
    const { RDD } = require('rdd-ts')
    const job = RDD.foreach((n) => console.log(String(n).padEnd(100)))(RDD.range(0, 5000, { partitions: 1 }))
    require('rdd-ts/Parallel').run(job)().then((result) => console.error(result._tag))`
  const shell = ['-c', '"$0" -e "$1" | head -n 1', process.execPath, script]
  const { stdout, stderr } = spawnSync('sh', shell, { cwd: checkout, encoding: 'utf8' })
  expect([stdout.trim(), stderr]).toEqual(['0', 'Right\n'])
})

it('reaches a block file by its path where threads share no descriptors, and removes it', () => {
  const folder = scratchFolder()
  const file = openBlockFile(folder, false)
  const positions = [Uint8Array.of(1, 2), Uint8Array.of(3)].map((bytes) => append(file, bytes))
  expect([...readAt(file, positions[1], 1), readdirSync(folder).length]).toEqual([3, 1])
  closeBlockFile(file)
  expect(readdirSync(folder)).toEqual([])
})
