import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { answersOf, exerciseFiles, lessonEntries } from '../../scripts/playground/course.js'
import { lessons } from '../lessons/index.js'
import { IMPORTS, learnerOf, PHONE, usePlayground } from './fixtures/learner.js'

const { playground, arrive } = usePlayground()

/** Marking and the page's markup do not depend on the browser, so Firefox repeats only some of their tests. */
const lastInFirefox = (count, cases) => (process.env.TEST_BROWSER === 'firefox' ? cases.slice(-count) : cases)

const isPrediction = ({ path }) => readFileSync(path, 'utf8').includes('default prediction(')

describe('the course', () => {
  let learner
  beforeAll(async () => {
    learner = await learnerOf(playground)
  })
  afterAll(() => learner?.leave())

  const exercises = exerciseFiles().filter((file) => !isPrediction(file))

  test.each(lastInFirefox(4, exercises).map(({ id, path }) => [id, path]))(
    '%s: the starter and a mistake fail, and the solution passes',
    async (id, path) => {
      const { page, visit, check, write, settled, texts } = learner
      await visit(id)
      expect(await texts('#problem p')).toEqual([])
      expect(await check()).toMatch(/^✗ (Not yet|The results are right)/)
      await write(answersOf(path).mistakes[0])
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
    expect(await texts('.verdict dt')).toEqual(['numbers', 'Expected', 'Your job gave'])
    expect(await texts('.verdict p')).toEqual([expect.stringContaining('The negative odd numbers are missing')])
    const [odd, ...results] = await texts('.verdict dd')
    expect([odd % 2, ...results]).toEqual([-1, `[${odd}]`, '[]'])
    expect(await texts('.calls .call')).toEqual([`f(${odd}) = false`])
    expect(await page.locator('.banner').count()).toBe(1)
  })

  test('work on the driver does not get around a limit', async () => {
    await learner.visit('exercise/top-three')
    await learner.write(
      `${IMPORTS}const answer = (ns) => pipe(ns, RDD.collect, Action.map((all) => all.toSorted((a, b) => b - a).slice(0, 3)))`
    )
    expect(await learner.check()).toContain('on the driver, where your code handles 200 values')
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
      'Originally: 10 20 | 30 40',
      'With your change: 10 20 | 30 50',
      'Originally: [10, 20, 30, 40]',
      'With your change: [10, 20, 30, 50]'
    ])
    await write((await code()).replace('n * 10', 'n.x.y'))
    expect([await texts('.holds'), await texts('#problem button')]).toEqual([[], [expect.stringMatching(/^Line/)]])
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
    expect((await texts('.timeline .call')).slice(2, 6)).toEqual(['f(3) = 3', 'f(4) = 4', 'g(1) = 1', 'g(2) = 2'])
  })

  test('the experiment of the lesson on recovery can be done', async () => {
    const { visit, write, texts } = learner
    // The editor draws only the lines that are in sight.
    const { start } = (await lessonEntries()).find(({ id }) => id === 'lesson/recovery')
    await visit('lesson/recovery')
    await write(start.code.replace(/(RDD\.reduceByKey.*),(\s+)crash/, 'crash,$2$1'))
    expect(await texts('#problem p')).toEqual([])
    expect(await texts('.explored .evidence')).toContainEqual(
      expect.stringMatching(/^With your change: .*, "parallelize keyBy filter reduceByKey"\]$/)
    )
  })

  test('the code of a prediction stays as it is', async () => {
    const { visit, write, code } = learner
    await visit('exercise/slices')
    const before = await code()
    await write('(')
    expect(await code()).toBe(before)
  })

  test('each lesson leads to the next, and an exercise back to its lesson', async () => {
    const { visit, page } = learner
    const ways = () => page.locator('#pager a, #onward a').evaluateAll((links) => links.map(({ hash }) => hash))
    await visit('lesson/mapping')
    expect(await ways()).toEqual(['#lesson/slicing', '#lesson/filtering', '#lesson/filtering'])
    await visit('exercise/squares')
    expect(await ways()).toEqual(['#lesson/actions', '#exercise/odd', '#lesson/slicing'])
    await visit(`lesson/${[...lessons.keys()].at(-1)}`)
    expect((await ways()).at(-1)).toBe('#exercise/squares')
  })

  test('a type error is shown at its place, and a name shows its type', async () => {
    const { page, visit, write, texts, typeErrors } = learner
    await visit('lesson/joins')
    expect(await typeErrors()).toEqual([])
    await write(`${IMPORTS}const sizes = pipe(RDD.of('ab'), RDD.mapToPair((word) => [word, word.length]))
pipe(sizes, RDD.mapValues((size) => size.length), RDD.collect)`)
    expect(await typeErrors()).toEqual(["Line 4Type error: Property 'length' does not exist on type 'number'."])
    expect(await texts('.cm-lintRange-warning')).toEqual(['length'])
    await page
      .locator('.cm-line span', { hasText: /^sizes$/ })
      .first()
      .hover()
    expect(await page.locator('.doc .type').textContent()).toBe('sizes: RDD<Pair<string, number>>')
    await page.mouse.move(0, 0)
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
    ['brackets too many', 'pipe(\nRDD.of(1),\nRDD.collect())', 5, 'takes no brackets: pipe(rdd, RDD.collect)'],
    ['a missing call', 'pipe(\nRDD.of([1, 1]),\nRDD.groupByKey,\nRDD.collect)', 5, 'pipe(rdd, RDD.groupByKey(…))'],
    ['a misspelt name', 'pipe(\nRDD.of(1),\nRDD.colect)', 5, 'RDD.colect does not exist. Did you mean collect?'],
    ['a missing import', 'RDD.max(N.Ord)', 3, "import * as N from 'fp-ts/lib/number.js'"],
    ['an unknown module', "import fs from 'node:fs'\nfs.x", 3, "no module 'node:fs'"]
  ])('%s shows at its line', async (_, code, line, message) => {
    const { page, write, texts } = learner
    await learner.visit('lesson/slicing').then(() => learner.visit('playground'))
    await write(IMPORTS + code)
    await learner.typeErrors()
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

describe('work', () => {
  const reading = (path) => `${IMPORTS}RDD.collect(RDD.textFile('${path}'))`

  test('survives a reload, and a link carries the files that a glob reads and no others', async () => {
    const author = await arrive()
    await author.drop({ 'a.log': 'Åre', 'b.log': 'Oslo', 'diary.txt': 'private' })
    await author.write(reading('*.log'))
    await author.reload()
    const result = ['Result: ["Åre", "Oslo"]']
    expect([await author.code(), await author.texts('.result')]).toEqual([reading('*.log'), result])
    const link = await author.share()

    const reader = await arrive(link)
    expect(await reader.texts('.result')).toEqual(result)
    expect(await reader.texts('#file-list summary code')).not.toContain('diary.txt')
    await reader.visit(link.slice(0, -9))
    expect(await reader.texts('#notice div')).toEqual([expect.stringContaining('damaged or cut short')])
  })

  test('is left alone by a link, whose edits are kept too', async () => {
    const author = await arrive()
    await author.drop({ 'a.txt': 'theirs' })
    await author.write(reading('a.txt'))
    const link = await author.share()

    const { page, drop, write, visit, code, texts, reload } = await arrive()
    await drop({ 'a.txt': 'mine' })
    await write(`${reading('a.txt')} // mine`)
    await visit(link)
    await page.locator('#partitions').selectOption('3')
    await write(`${reading('a.txt')} // edited`)
    await reload()
    expect([await code(), await texts('.result')]).toEqual([`${reading('a.txt')} // edited`, ['Result: ["theirs"]']])
    await visit('playground')
    expect([await code(), await texts('.result')]).toEqual([`${reading('a.txt')} // mine`, ['Result: ["mine"]']])
    expect(await page.locator('#version-list a').getAttribute('href')).toBe(link)
  })

  test('of two tabs is kept from both', async () => {
    const first = await arrive()
    const second = await first.openTab()
    await first.page.bringToFront()
    await first.write('// first')
    await second.page.bringToFront()
    await second.page.waitForFunction(() => Object.values(localStorage).join().includes('// first'))
    await second.write('// second')
    await first.page.bringToFront()
    await first.reload()
    expect(await first.code()).toBe('// first')
    const later = await first.openTab()
    expect([await later.code(), ...(await later.texts('#version-list pre'))]).toEqual(
      expect.arrayContaining(['// first', '// second'])
    )
  })

  test('comes back after Reset and after the solution: by undo, and after a reload', async () => {
    const { page, write, press, code, reload } = await arrive('#exercise/squares')
    await write('// mine')
    await press('Reset')
    await press('Reset')
    await page.keyboard.press('ControlOrMeta+z')
    expect(await code()).toBe('// mine')
    await write('// my second try')
    await page.getByText('Solution', { exact: true }).click()
    await press('Put it in the editor')
    await reload()
    expect(await code()).toContain('n * n')
    await page.getByText('Other versions (2)').click()
    await press('Restore')
    expect(await code()).toBe('// my second try')
  })

  test('in a file is replaced or removed only on request', async () => {
    const { page, drop, write, press, texts } = await arrive()
    await write(reading('a*.txt'))
    await drop({ 'a.txt': 'old' })
    await drop({ 'a.txt': 'new' })
    expect((await texts('.result'))[0]).toBe('Result: ["new", "old"]')
    await press('Replace a.txt with it')
    await page.locator('#files-tab').click()
    await press('Remove a.txt')
    await press('Undo')
    expect(await texts('.result')).toEqual(['Result: ["new"]'])
  })

  test('that a job saves has its true size, and can be downloaded whole', async () => {
    const { page, write, texts } = await arrive()
    await write(`${IMPORTS}pipe(RDD.parallelize(['é'.repeat(9000)], 1), RDD.saveAsTextFile('out'))`)
    await page.locator('#files-tab').click()
    expect(await texts('#file-list summary')).toContain('out/part-0000018,001 bytes')
    await page.getByLabel('Download out/part-00000').click()
    await expect.poll(playground.downloads, { timeout: 60_000 }).toEqual([`${'é'.repeat(9000)}\n`])
  })
})

test('object files, SequenceFiles and Windows-1252 can be read', async () => {
  const { drop, write, texts } = await arrive()
  const imports = `${IMPORTS}import { Writable as W } from 'rdd-ts'\nimport * as t from 'io-ts'\n`
  const roundTrip = async (save, read) => {
    await write(
      `${imports}pipe(RDD.parallelize([['é', 1.5], ['b', 2]]), RDD.${save}, Action.flatMap(() => RDD.collect(RDD.${read})))`
    )
    expect([await texts('#problem p'), await texts('.result')]).toEqual([[], ['Result: [["é", 1.5], ["b", 2]]']])
  }
  await roundTrip("saveAsObjectFile('o')", "objectFile('o', t.unknown)")
  await roundTrip(
    "saveAsSequenceFile('s', W.text, W.double, { compression: 'gzip' })",
    "sequenceFile('s', W.text, W.double)"
  )

  await drop({ 'old.csv': [...Buffer.from('city\n'), 0xc5, 0x72, 0x65, 0x80] })
  const [, advised] = await texts('#notice code')
  await write(`${imports}const codec = t.type({ city: t.string })\nRDD.collect(${advised})`)
  expect(await texts('.result')).toEqual(['Result: [{city: "Åre€"}]'])
})

test('an endless loop gives its line and what it logged, and a step marks the line that ran', async () => {
  const { page, write, texts } = await arrive()
  await write('console.log("before")\nwhile (true) {\n  for (const n of [1, 2]) n\n}')
  expect([await texts('#problem button'), await texts('#output pre')]).toEqual([['Line 2'], ['before']])
  await write('console.log("still here")\nconst slow = (n) => n < 2 ? 1 : slow(n - 1) + slow(n - 2)\nslow(99)')
  expect([await texts('#problem p'), await texts('#output pre')]).toEqual([
    [expect.stringContaining('Stopped after')],
    ['still here']
  ])

  await write(`${IMPORTS}pipe(\nRDD.of([[1, 2], 3]),\nRDD.keys, // first\nRDD.keys, // second\nRDD.collect)`)
  await page.locator('#trace').focus()
  for (const key of ['End', 'ArrowLeft']) await page.keyboard.press(key)
  expect(await texts('.step-line')).toEqual(['RDD.keys, // second'])
})

test('code cannot reach the network, the page or its storage', async () => {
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
  await write(`${IMPORTS}RDD.count(RDD.of(1))`)
  expect([await texts('.result'), await texts('#problem p'), connections]).toEqual([['Result: 1'], [], 0])
})

test('it fits a phone', async () => {
  const { page, visit, check } = await arrive('', { ...PHONE, colorScheme: 'dark' })
  const width = () => page.evaluate(() => document.documentElement.scrollWidth)
  expect(await width()).toBeLessThanOrEqual(360)
  for (const id of ['lesson/joins', 'exercise/hashes', 'exercise/join']) {
    await visit(id)
    if (id.startsWith('exercise')) await check()
    expect(await width(), id).toBeLessThanOrEqual(360)
  }
})

test('on a phone, refusals are in sight, and the documentation does not cover the completions', async () => {
  const { page, drop, write, isInSight } = await arrive('', PHONE)
  await write(`${IMPORTS}RDD.colect${'\n'.repeat(60)}`)
  await page.keyboard.press('ControlOrMeta+Home')
  expect(await isInSight('#problem')).toBe(true)
  await page.locator('#files-tab').click()
  await drop({ 'large.txt': 'x'.repeat(1_000_001), 'small.txt': 'x' })
  expect([await isInSight('#notice'), await page.locator('#notice').textContent()]).toEqual([
    true,
    expect.stringContaining('large.txt is larger than 1 MB')
  ])

  await write(IMPORTS)
  await page.keyboard.type('RDD.ma')
  const card = await page.locator('.cm-completionInfo').boundingBox()
  const list = await page.locator('.cm-tooltip-autocomplete > ul').boundingBox()
  expect(card.y).toBeGreaterThanOrEqual(list.y + list.height - 1)
  expect(card.x + card.width).toBeLessThanOrEqual(360)
})

test.each(
  lastInFirefox(1, [
    ['dark, on a phone', { ...PHONE, colorScheme: 'dark' }],
    ['light', {}]
  ])
)('axe-core finds no fault of accessibility: %s', async (_, options) => {
  const { page, visit, write, check, press, typeErrors } = await arrive('', options)
  await page.evaluate(readFileSync(createRequire(__filename).resolve('axe-core'), 'utf8'))
  const audit = async () => {
    const { violations } = await page.evaluate(() => axe.run({ iframes: false }))
    expect(violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id} ${target}`))).toEqual([])
  }
  await audit()
  for (const id of ['lesson/joins', 'exercise/hashes', 'exercise/join']) {
    await visit(id)
    if (id.startsWith('exercise')) await check()
    await audit()
  }
  await write('// mine')
  await press('Reset')
  await write(`${IMPORTS}RDD.colect`)
  await typeErrors()
  await page.locator('#versions > summary').click()
  for (const id of ['#output-tab', '#files-tab', '#open-contents']) {
    await page.locator(id).click()
    await audit()
  }
})
