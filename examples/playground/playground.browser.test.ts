import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { answerCode, exerciseFiles } from '../../scripts/playground/course.js'
import { lessons } from '../lessons/index.js'
import { learnerOf, startPlayground } from './fixtures/learner.js'

let playground
beforeAll(async () => {
  playground = await startPlayground()
})
afterAll(() => playground?.stop())

const arrive = async (address, options) => {
  const learner = await learnerOf(playground, address, options)
  onTestFinished(learner.leave)
  return learner
}

const IMPORTS = "import { pipe } from 'fp-ts/function'\nimport { Action, RDD } from 'rdd-ts'\n"

const isPrediction = ({ path }) => readFileSync(path, 'utf8').includes('default prediction(')

describe('the course', () => {
  let learner
  beforeAll(async () => {
    learner = await learnerOf(playground)
  })
  afterAll(() => learner?.leave())

  const exercises = exerciseFiles().filter((file) => !isPrediction(file))

  test('has at least 25 exercises to write', () => {
    expect(exercises.length).toBeGreaterThanOrEqual(25)
  })

  test.each(exercises.map(({ id, path }) => [id, path]))(
    '%s: the starter and the mistake fail, and the solution passes',
    async (id, path) => {
      const { page, visit, check, write, settled, texts } = learner
      await visit(id)
      expect(await texts('#problem p')).toEqual([])
      expect(await check()).toMatch(/^✗ (Not yet|The results are right)/)
      await write(await answerCode(path, 'mistake'))
      expect(await check()).toMatch(/^✗ (Not yet|The results are right)/)
      await page.locator('#help button').dispatchEvent('click')
      await settled()
      expect(await check()).toMatch(/^✓ Correct/)
    }
  )

  // Derived from Spark's rules for slices, hashes, ranges and coalescing.
  const placements = {
    'exercise/slices': { '"A"': 0, '"B"': 0, '"C"': 1, '"D"': 1, '"E"': 2, '"F"': 2, '"G"': 2 },
    'exercise/hashes': { '[4, "x"]': 1, '[9, "x"]': 0, '[11, "x"]': 2, '[-1, "x"]': 2, '[7, "x"]': 1 },
    'exercise/ranges': { 90: 0, 40: 0, 5: 1, 3: 1, 2: 2, 1: 2 },
    'exercise/rekeyed': { '[2, 1]': 1, '[3, 2]': 0, '[4, 3]': 1, '[5, 4]': 0 },
    'exercise/coalesce': { 10: 0, 20: 0, 30: 1, 40: 1, 50: 1 }
  }

  test.each(Object.entries(placements))('%s: hides the trace until the prediction is right', async (id, placement) => {
    const { page, visit, check } = learner
    const guess = (choices) =>
      page.evaluate((chosen) => {
        for (const row of document.querySelectorAll('.guess'))
          row.querySelectorAll('input')[chosen[row.ariaLabel] ?? 0].click()
      }, choices)
    await visit(id)
    expect(await check()).toMatch(/^✗ Choose a partition/)
    await guess({})
    expect([await check(), await page.locator('.viewer').count()]).toEqual([expect.stringMatching(/^✗ Not yet/), 0])
    await guess(placement)
    expect([await check(), await page.locator('.viewer').count()]).toEqual([expect.stringMatching(/^✓ Correct/), 1])
  })

  test('a wrong answer gets its smallest counterexample, as a trace', async () => {
    const { visit, write, check, texts, page } = learner
    await visit('exercise/odd')
    await write(`${IMPORTS}const answer = (ns) => pipe(ns, RDD.filter((n) => n % 2 === 1), RDD.collect)`)
    await check()
    expect(await texts('.verdict dd')).toEqual(['-1', '[-1]', '[]'])
    expect(await texts('.calls .call')).toEqual(['f(-1) = false'])
    expect(await page.locator('.banner').count()).toBe(1)
  })

  test('work on the driver does not get around a limit', async () => {
    await learner.visit('exercise/top-three')
    await learner.write(
      `${IMPORTS}const answer = (ns) => pipe(ns, RDD.collect, Action.map((all) => all.toSorted((a, b) => b - a).slice(0, 3)))`
    )
    expect(await learner.check()).toContain('it brings 200 records to the driver')
  })

  test('every lesson runs, and its claims hold', async () => {
    for (const [name, { title }] of lessons) {
      await learner.visit(`lesson/${name}`)
      const marks = await learner.page
        .locator('.claims li')
        .evaluateAll((items) => items.map(({ className }) => className))
      expect([await learner.texts('h1'), new Set(marks)]).toEqual([[title], new Set(['holds'])])
    }
  })

  test("editing a lesson's data is exploring", async () => {
    const { visit, write, code, texts } = learner
    await visit('lesson/actions')
    await write((await code()).replace('3, 4]', '3, 5]'))
    expect(await texts('.explored .evidence')).toEqual([
      'With your change: 10 20 | 30 50',
      'With your change: [10, 20, 30, 50]'
    ])
    await write(`${IMPORTS}RDD.count(RDD.of(1))`)
    expect([await texts('#notes'), await texts('#problem p')]).toEqual([
      [expect.stringContaining('You are exploring')],
      []
    ])
  })

  test('Strict and Lazy call in different orders', async () => {
    const { visit, page, settled, texts } = learner
    await visit('lesson/laziness')
    expect(await texts('#output pre')).toEqual(['f1\ng1\nf2\ng2'])
    await page.getByLabel('Strict', { exact: true }).check()
    await settled()
    expect(await texts('#output pre')).toEqual(['f1\nf2\nf3\nf4\ng1\ng2\ng3\ng4'])
    expect((await texts('.timeline .call')).slice(0, 2)).toEqual(['f(1) = 1', 'f(2) = 2'])
  })

  test.each([
    ['a syntax error', 'const a = 1\nconst = 2', 4, 'SyntaxError'],
    ['a throw while building', '\n\nnull.x', 5, 'TypeError'],
    [
      'a throw in a function',
      'pipe(\nRDD.of(1),\nRDD.map((n: number) => {\nthrow new Error("no")\n}), RDD.collect)',
      6,
      'threw Error: no'
    ],
    ['a misuse of an operator', 'pipe(\nRDD.of(1),\nRDD.keys,\nRDD.collect)', 5, 'expected [key, value] pairs'],
    ['a missing import', 'RDD.max(N.Ord)', 3, "import * as N from 'fp-ts/lib/number.js'"],
    ['an unknown module', "import fs from 'node:fs'\nfs.x", 3, "no module 'node:fs'"]
  ])('%s shows at its line', async (_, code, line, message) => {
    const { page, write, texts } = learner
    await learner.visit('lesson/slicing').then(() => learner.visit('playground'))
    await write(IMPORTS + code)
    expect(await page.locator('#problem p').textContent()).toContain(message)
    expect(await texts('#problem button')).toEqual([`Line ${line}`])
    expect((await texts('.cm-lintRange-error')).join('')).toBe((IMPORTS + code).split('\n')[line - 1])
  })
})

test('the trace and the code point at each other, by keyboard alone', async () => {
  const { page, texts, settled } = await arrive()
  const { keyboard } = page
  const tabTo = async (selector) => {
    for (let presses = 0; !(await page.evaluate((s) => document.activeElement.matches(s), selector)); presses++) {
      expect(presses, selector).toBeLessThan(40)
      await keyboard.press('Tab')
    }
  }
  expect(await texts('.step-line')).toEqual([expect.stringContaining('RDD.reduceByKey')])
  await tabTo('#partitions')
  await keyboard.press('ArrowDown')
  await settled()
  expect(await page.locator('.phase:first-child .box').count()).toBe(3)

  await tabTo('.cm-content')
  for (const key of ['ControlOrMeta+End', 'ArrowUp', 'ArrowUp', 'ArrowUp']) await keyboard.press(key)
  await page.locator('.title', { hasText: '#3 mapToPair' }).waitFor()
  for (const key of ['End', 'Enter']) await keyboard.press(key)
  await keyboard.type('RDD.mapVal')
  await page.locator('.cm-completionInfo', { hasText: /^RDD\.mapValues\(f\)\w+.*value/ }).waitFor()
  // The editor ignores Enter just after its list opens.
  await page.waitForTimeout(150)
  await keyboard.press('Enter')
  await keyboard.type('((n) => n * 10),')
  await page.locator('.title', { hasText: '#4 mapValues' }).waitFor()
  await settled()

  await tabTo('#trace')
  await keyboard.press('End')
  expect(await texts('.step-line')).toEqual(['  RDD.collect'])
  await keyboard.press('ArrowLeft')
  await tabTo('.chip')
  await keyboard.press('Enter')
  expect(await texts('aside .call')).toEqual(['f(1) = 10'])

  await page.locator('#open-contents').press('Enter')
  await tabTo('[href="#lesson/slicing"]')
  await keyboard.press('Enter')
  await page.locator('h1:focus', { hasText: 'sliced' }).waitFor()
})

test('work and files survive a reload, and travel in a link that leaves the reader’s own work alone', async () => {
  const author = await arrive()
  const dropped = await author.page.evaluateHandle(() => {
    const transfer = new DataTransfer()
    transfer.items.add(new File(['city,n\nÅre,2\nOslo,3\n'], 'towns.csv'))
    transfer.items.add(new File(['private'], 'diary.txt'))
    return transfer
  })
  await author.page.locator('.cm-content').dispatchEvent('drop', { dataTransfer: dropped })
  await author.page.locator('#file-list', { hasText: 'diary.txt' }).waitFor({ state: 'attached' })
  const code = `${IMPORTS}import * as t from 'io-ts'\nRDD.collect(RDD.csvFile('towns.csv', t.type({ city: t.string, n: t.number })))`
  const result = ['Result: [{city: "Åre", n: 2}, {city: "Oslo", n: 3}]']
  await author.write(code)
  await author.page.reload()
  await author.settled()
  expect([await author.code(), await author.texts('.result')]).toEqual([code, result])
  await author.page.locator('#share').click()
  const link = await author.page.getByLabel('Link to this page').inputValue()

  const reader = await arrive()
  await reader.write('// mine')
  await reader.visit(new URL(link).hash)
  await reader.page.locator('.result', { hasText: 'Åre' }).waitFor()
  expect([await reader.code(), await reader.texts('#file-list summary code')]).toEqual([
    code,
    expect.not.arrayContaining(['diary.txt'])
  ])
  await reader.visit('playground')
  expect(await reader.code()).toBe('// mine')
  await reader.visit(new URL(link).hash.slice(0, -9))
  await reader.page.locator('#notice', { hasText: 'damaged or cut short' }).waitFor()

  await reader.page
    .locator('#picker')
    .setInputFiles({ name: 'old.txt', mimeType: 'text/plain', buffer: Buffer.from([0xe5, 0x72]) })
  await reader.page.locator('#notice', { hasText: 'old.txt is not UTF-8' }).waitFor()
})

test('code cannot reach the network, the page or its storage, and an endless loop is stopped', async () => {
  let connections = 0
  const server = createServer((_, response) => response.end()).on('connection', () => connections++)
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening))
  onTestFinished(() => server.close())
  const address = `127.0.0.1:${server.address().port}`
  const { write, texts, page } = await arrive('', { isProbing: true })
  await write(`${IMPORTS}
const attempt = (f) => { try { f()?.catch?.(() => {}); return 'done' } catch (error) { return error.name } }
attempt(() => fetch('http://${address}'))
attempt(() => new WebSocket('ws://${address}'))
attempt(() => import('http://${address}/a.js'))
attempt(() => importScripts('http://${address}/a.js'))
console.log(origin, typeof document, typeof localStorage, attempt(() => indexedDB.open('a')))
RDD.collect(RDD.of('<img src=x onerror=alert(1)>'))`)
  expect(await texts('#output pre')).toEqual(['null undefined undefined SecurityError'])
  expect(await page.locator('#results img').count()).toBe(0)

  await write('for (;;) {}')
  expect(await texts('#problem p')).toEqual([expect.stringContaining('Stopped after 3 seconds')])
  await write(`${IMPORTS}RDD.count(RDD.of(1))`)
  expect([await texts('.result'), await texts('#problem p'), connections]).toEqual([['Result: 1'], [], 0])
})

test('it fits a phone', async () => {
  const { page, visit, check } = await arrive('', { viewport: { width: 360, height: 740 }, colorScheme: 'dark' })
  const width = () => page.evaluate(() => document.documentElement.scrollWidth)
  expect(await width()).toBe(360)
  for (const id of ['lesson/joins', 'exercise/hashes', 'exercise/join']) {
    await visit(id)
    if (id.startsWith('exercise')) await check()
    expect([id, await width()]).toEqual([id, 360])
  }
})
