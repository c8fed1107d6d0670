import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { Failure } from '../../algebra/error.js'
import { contentsOf, runOn, useScratch } from '../../formats/fixtures/scratch.js'
import { localFileSystem } from '../local-file-system.js'
import { stageFiles } from './attempts.js'
import { abortSave, beginSave, commitSave } from './save.js'
import { newStagingFolder, stagingsOf } from './staging.js'

const { file, folder, target } = useScratch()
const writeText = (staging, text) => stageFiles(localFileSystem, staging, [['part-00000', [Buffer.from(text)]]])[0]

const saveNew = (out, overwrite = true) =>
  pipe(RDD.parallelize(['new', 'newer'], 2), RDD.saveAsTextFile(out, { overwrite }))
const complete = { 'part-00000': 'new\n', 'part-00001': 'newer\n', _SUCCESS: '' }
const linesAt = (out) => runOn(RDD.collect(RDD.textFile(out)))

/** Numbers every call that changes the disk, and refuses those that `fails` picks. */
const faulty = (fails: (call: number) => boolean) => {
  let calls = 0
  const guarded =
    (call) =>
    (...args) => {
      if (fails(calls++)) throw new Failure({ _tag: 'Io', code: 'ENOSPC', message: 'no space left on device.' })
      return call(...args)
    }
  const create = (path) => {
    const { write, close } = localFileSystem.create(path)
    return { write: guarded(write), close: () => (close(), guarded(() => undefined)()) }
  }
  const { rename, remove, mkdir } = localFileSystem
  const changes = { create: guarded(create), rename: guarded(rename), remove: guarded(remove), mkdir: guarded(mkdir) }
  return { fileSystem: { ...localFileSystem, ...changes }, calls: () => calls }
}

const counted = faulty(() => false)
runOn(saveNew(folder()), counted)
const steps = Array.from({ length: counted.calls() }, (_, step) => step)

describe.each(steps)('step %i of an overwrite', (step) => {
  test('may fail: the target is the old one after a Left, and the new one after a Right', () => {
    const parent = folder({ 'out/data': 'old' })
    const result = runOn(
      saveNew(join(parent, 'out')),
      faulty((call) => call === step)
    )
    expect(contentsOf(join(parent, 'out'))).toEqual(E.isLeft(result) ? { data: 'old' } : complete)
    if (E.isLeft(result)) expect([result.left.code, readdirSync(parent)]).toEqual(['ENOSPC', ['out']])
    else expect(step).toBe(steps.at(-1))
  })

  test('may be the last that ever runs: a reader sees all of one version, and the next save tidies up', () => {
    const parent = folder({ 'out/data': 'old' })
    const out = join(parent, 'out')
    runOn(
      saveNew(out),
      faulty((call) => call >= step)
    )
    expect(linesAt(out)).toEqual(E.right(step === steps.at(-1) ? ['new', 'newer'] : ['old']))
    expect(runOn(saveNew(out, false)).left._tag).toBe('FileExists')
    expect(runOn(saveNew(out))).toEqual(E.right(undefined))
    expect([readdirSync(parent), contentsOf(out)]).toEqual([['out'], complete])
  })
})

test.each(['write', 'swap'])('kill -9 during the %s of a job that overwrites its input loses nothing', (moment) => {
  const lines = [...Array.from({ length: 30_000 }, (_, i) => `line ${i}`), 'last']
  const out = join(folder({ 'out/data': lines.join('\n') }), 'out')
  const script = join(import.meta.dirname, 'fixtures/killed-save.ts')
  expect(spawnSync(process.execPath, ['--import', 'tsx', script, out, moment]).signal).toBe('SIGKILL')
  expect(existsSync(join(out, '_SUCCESS'))).toBe(false)
  expect(linesAt(out).right.join()).toBe(lines.join())
})

test('of two attempts at a partition, only the one that the driver names is committed', () => {
  const out = target()
  const staging = beginSave(localFileSystem, out, false)
  const attempts = ['first\n', 'second\n', 'third\n'].map((text) => writeText(staging, text))
  commitSave(localFileSystem, staging, [attempts[1]])
  expect(() => writeText(staging, 'late\n')).toThrow('is not there')
  expect([readdirSync(join(out, '..')), contentsOf(out)]).toEqual([['out'], { 'part-00000': 'second\n', _SUCCESS: '' }])
})

test.each([true, false])('of two saves at once, the first to commit wins (overwrite: %s)', (overwrite) => {
  const out = target()
  const [slow, fast] = [beginSave(localFileSystem, out, overwrite), beginSave(localFileSystem, out, overwrite)]
  const slowPart = writeText(slow, 'slow')
  commitSave(localFileSystem, fast, [writeText(fast, 'fast')])
  expect(() => commitSave(localFileSystem, slow, [slowPart])).toThrow('another save')
  abortSave(localFileSystem, slow)
  expect(contentsOf(out)).toEqual({ 'part-00000': 'fast', _SUCCESS: '' })
})

test('a target can be a file, or have the longest name', () => {
  for (const out of [file('old'), join(folder(), 'n'.repeat(255))]) {
    runOn(saveNew(out))
    expect(contentsOf(out)).toEqual(complete)
  }
})

/** An overwrite of `out` that was killed between its two renames. */
const killBetweenRenames = (out) => {
  const previous = join(newStagingFolder(out), 'previous')
  mkdirSync(join(previous, '../next'), { recursive: true })
  renameSync(out, previous)
}

test('a reader of several folders misses none, whenever an overwrite of one of them makes its second rename', () => {
  const outcomes = Array.from({ length: 30 }, (_, step) => {
    const parent = folder({ 'a/data': 'other', 'out/data': 'old' })
    const out = join(parent, 'out')
    killBetweenRenames(out)
    const [staging] = stagingsOf(localFileSystem, out)
    writeFileSync(join(staging, 'next/data'), 'new')
    let calls = 0
    const racing =
      (look) =>
      (...args) => {
        if (calls++ === step) renameSync(join(staging, 'next'), out)
        return look(...args)
      }
    const fileSystem = { ...localFileSystem, stat: racing(localFileSystem.stat), list: racing(localFileSystem.list) }
    const result = runOn(RDD.collect(RDD.textFile(join(parent, '*'))), { fileSystem })
    return E.isLeft(result) ? result.left._tag : result.right.join()
  })
  expect(new Set(outcomes)).toEqual(new Set(['other,new', 'other,old']))
})

describe('a save that finds, as it commits, another one killed between its renames', () => {
  const takeOver = (fails, overwrite = true) => {
    const out = join(folder({ 'out/data': 'old' }), 'out')
    const staging = { ...beginSave(localFileSystem, out, true), overwrite }
    const part = writeText(staging, 'new')
    killBetweenRenames(out)
    const { fileSystem, calls } = faulty(fails)
    const result = E.tryCatch(
      () => commitSave(fileSystem, staging, [part]),
      (thrown) => (abortSave(fileSystem, staging), thrown)
    )
    return { out, result, calls: calls() }
  }
  const ways = {
    fails: (step) => (call) => call === step,
    'and the next one fail': (step) => (call) => call === step || call === step + 1,
    'is the last that runs': (step) => (call) => call >= step
  }

  test.each(Object.keys(ways))('loses nothing if any step %s', (way) => {
    const outcomes = Array.from({ length: takeOver(() => false).calls }, (_, step) => {
      const { out, result } = takeOver(ways[way](step))
      const expected = E.right([E.isRight(result) ? 'new' : 'old'])
      expect(linesAt(out), `step ${step}`).toEqual(expected)
      abortSave(localFileSystem, beginSave(localFileSystem, out, true))
      expect([existsSync(out), linesAt(out)], `after step ${step}`).toEqual([true, expected])
      runOn(saveNew(out))
      expect([readdirSync(join(out, '..')), contentsOf(out)]).toEqual([['out'], complete])
      return result._tag
    })
    expect(new Set(outcomes)).toEqual(new Set(['Left', 'Right']))
  })

  test('does not take the target for free', () => {
    const { out, result } = takeOver(() => false, false)
    expect([result.left.error._tag, contentsOf(out)]).toEqual(['FileExists', { data: 'old' }])
  })
})

test('a save that is overtaken between its renames fails, and the other one commits', () => {
  const out = join(folder({ 'out/data': 'old' }), 'out')
  const rename = (from, to) => {
    if (to === out) expect(runOn(saveNew(out))).toEqual(E.right(undefined))
    localFileSystem.rename(from, to)
  }
  const slow = pipe(RDD.of('slow'), RDD.saveAsTextFile(out, { overwrite: true }))
  expect(runOn(slow, { fileSystem: { ...localFileSystem, rename } })._tag).toBe('Left')
  expect([readdirSync(join(out, '..')), contentsOf(out)]).toEqual([['out'], complete])
})

test('a save into a table that a killed save has set aside puts the table back first', () => {
  const table = join(folder({ 'table/year=1/day=1/data': 'old' }), 'table')
  killBetweenRenames(table)
  runOn(saveNew(join(table, 'year=1/day=2')))
  expect(linesAt(join(table, '*/*'))).toEqual(E.right(['old', 'new', 'newer']))
})

test('a failed save keeps the old data, even if something else took its name between the renames', () => {
  const parent = folder({ 'out/data': 'old' })
  const out = join(parent, 'out')
  const rename = (from, to) => {
    if (to === out) mkdirSync(join(out, 'other'), { recursive: true })
    localFileSystem.rename(from, to)
  }
  expect(runOn(saveNew(out), { fileSystem: { ...localFileSystem, rename } })._tag).toBe('Left')
  const [staging] = stagingsOf(localFileSystem, out)
  expect(contentsOf(join(staging, 'previous'))).toEqual({ data: 'old' })
})
