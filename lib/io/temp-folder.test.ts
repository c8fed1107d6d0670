import { spawnSync } from 'node:child_process'
import { mkdirSync, readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { expect, test } from 'vitest'
import { useScratch } from '../formats/fixtures/scratch.js'
import { makeTempFolder } from './temp-folder.js'

const { target } = useScratch()

const killedWhileSpilling = (tempDir) => `
  const { Lazy, RDD } = require('rdd-ts')
  async function* lines() {
    while (require('node:fs').readdirSync(tempDir).length === 0) yield 'x'.repeat(1000)
    process.kill(process.pid, 'SIGKILL')
  }
  const tempDir = ${JSON.stringify(tempDir)}
  Lazy.runAsync(RDD.count(RDD.fromAsyncIterable(lines)), { tempDir, memoryLimit: 1e5 })()`

test('the folder of a killed process goes, and those of a living one and of strangers stay', () => {
  const tempDir = target()
  mkdirSync(tempDir)
  expect(spawnSync(process.execPath, ['-e', killedWhileSpilling(tempDir)]).signal).toBe('SIGKILL')
  expect(readdirSync(tempDir)).toHaveLength(1)
  mkdirSync(join(tempDir, 'rdd-ts-notes.backup'))
  const ours = [makeTempFolder(tempDir), makeTempFolder(tempDir)].map((path) => basename(path))
  expect(readdirSync(tempDir).sort()).toEqual([...ours, 'rdd-ts-notes.backup'].sort())
})
