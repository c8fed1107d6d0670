/** What a program changes outside its own values. These need real workers, which have built-ins of their own. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest'
import * as Parallel from '../Parallel.js'
import * as RDD from '../RDD.js'
import { refusalOf, script, travel, warningsOf } from './fixtures/travel.js'

const folder = mkdtempSync(join(tmpdir(), 'rdd-ts-environment-'))
afterAll(() => rmSync(folder, { recursive: true }))

const install = (name: string, text: string, file = 'index.js') => {
  mkdirSync(join(folder, 'node_modules', name), { recursive: true })
  writeFileSync(join(folder, 'node_modules', name, file), text)
  return createRequire(__filename)(join(folder, 'node_modules', name, file))
}

const undo: Array<() => unknown> = []
afterEach(() => {
  for (const step of undo.splice(0)) step()
  vi.useRealTimers()
  vi.unstubAllGlobals()
})

const restoreLater = (holder: object, key: PropertyKey) => {
  const original = Object.getOwnPropertyDescriptor(holder, key)
  undo.push(() => (original ? Object.defineProperty(holder, key, original) : Reflect.deleteProperty(holder, key)))
}

const patch = (holder: object, key: PropertyKey, property: PropertyDescriptor) => {
  restoreLater(holder, key)
  Object.defineProperty(holder, key, { configurable: true, ...property })
}

const outcomeOf = async (f: (n: number) => unknown, options: Parallel.Options = {}) => {
  const warnings: Array<string> = []
  const run = Parallel.runWith({ workers: 1, onWarning: (message) => warnings.push(message), ...options })
  const result = await run(RDD.collect(RDD.map(f)(RDD.parallelize([7], 1))))()
  return { value: result._tag === 'Right' ? result.right[0] : result.left.message, warnings }
}

describe('a patch of a built-in', () => {
  it('travels if the language calls it unnamed', async () => {
    patch(BigInt.prototype, 'toJSON', { value: script('return function () { return `${this}n` }') })
    patch(Date.prototype, 'toJSON', { value: script('return function () { return this.getTime() }') })
    patch(Number.prototype, Symbol.iterator, { value: script('return function* () { yield this + 1 }') })
    const f = script('return (n) => JSON.stringify([BigInt(n), new Date(n), ...n])')
    expect(await outcomeOf(f)).toEqual({ value: '["7n",7,8]', warnings: [] })
  })

  it('travels if a function or another patch names it, with what it captures', async () => {
    patch(String.prototype, 'shouted', { get: script("const end = '!'; return function () { return this + end }") })
    patch(Array.prototype, 'secondShouted', { value: script('return function () { return `${this[1]}`.shouted }') })
    patch(Map, 'ofOne', { value: (key: unknown) => new Map([[key, 1]]) })
    const f = script('return (n) => Map.ofOne([0, n].secondShouted())')
    expect(await outcomeOf(f)).toEqual({ value: new Map([['7!', 1]]), warnings: [] })
  })

  it('is named if it cannot travel and the job uses it, and setup can then repeat it', async () => {
    const setup = script(`return () => {
      const sizes = new WeakMap()
      Object.defineProperty(Set.prototype, 'weigh', { configurable: true, value() { return sizes.get(this) ?? this.size } })
    }`)
    restoreLater(Set.prototype, 'weigh')
    setup()
    const f = script('return (n) => new Set([n]).weigh()')
    expect(warningsOf(script('return (one) => one.weight'))).toEqual([])
    expect(warningsOf(f)).toEqual([expect.stringMatching(/^map: .*`Set.prototype.weigh`.*in the option setup/)])
    expect(await outcomeOf(f, { setup })).toEqual({ value: 1, warnings: [] })
  })

  it('is blamed on the package that added it, which can then be external', async () => {
    restoreLater(Reflect, 'noteOf')
    install('notes', "const notes = new WeakMap(); Reflect.noteOf = (one) => notes.get(one) ?? 'none'")
    const f = script('return () => Reflect.noteOf({})')
    expect(refusalOf(f)).toMatch(/calls the patched `Reflect.noteOf`.*List 'notes' in the option external/)
    expect(await outcomeOf(f, { external: ['notes'] })).toEqual({ value: 'none', warnings: [] })
  })

  it('is left behind without a word if it is a polyfill of a standard method', async () => {
    restoreLater(String.prototype, 'padEnd')
    install(
      'fill',
      'const { padEnd } = String.prototype; String.prototype.padEnd = function (n) { return padEnd.call(this, n) }'
    )
    expect(await outcomeOf((n) => `${n}`.padEnd(2))).toEqual({ value: '7 ', warnings: [] })
  })

  it('is told from a native function if it passes for one, as those of core-js do', async () => {
    for (const key of ['keys', 'sizeOf']) restoreLater(Object, key)
    restoreLater(Function.prototype, 'toString')
    install(
      'disguised',
      `const { keys } = Object, { toString } = Function.prototype, ours = new WeakSet()
      const define = (holder, key, value) => ours.add(value) && Object.defineProperty(holder, key, { configurable: true, value })
      define(Function.prototype, 'toString', function () { return ours.has(this) ? 'function () { [native code] }' : toString.call(this) })
      define(Object, 'keys', function (one) { return keys(one) })
      define(Object, 'sizeOf', function (one) { return keys(one).length })`
    )
    const { keys } = Object
    expect(refusalOf(script('return (one) => Object.sizeOf(one)'))).toContain('calls the patched `Object.sizeOf`')
    expect(await outcomeOf((n) => Object.keys({ n }).join() + keys({ n }))).toEqual({ value: 'nn', warnings: [] })
  })
})

describe('a mock', () => {
  it('of the clock is reported to a function that reads the clock', () => {
    vi.useFakeTimers({ toFake: ['Date'] })
    expect(warningsOf(() => new Date())).toEqual([expect.stringMatching(/^map: the program has replaced `Date`/)])
    expect(warningsOf((n: number) => new Date(n))).toEqual([])
  })

  it('of the clock leaves dates as they are, as captures and as records', async () => {
    const before = new Date(1)
    vi.useFakeTimers({ toFake: ['Date'] })
    const after = new Date(2)
    const job = RDD.map((date: Date) => [date, before, after].map((one) => one.getTime()))
    const { right } = await Parallel.run(RDD.collect(job(RDD.parallelize([before, after], 1))))()
    expect(right).toEqual([
      [1, 1, 2],
      [2, 1, 2]
    ])
  })

  it('of a function is refused with advice for a test', () => {
    expect(refusalOf(vi.fn())).toMatch(/A mock or an assertion works only on the driver/)
  })

  it('of fetch is reported', () => {
    const f = (url: string) => fetch(url)
    expect(warningsOf(f)).toEqual([])
    vi.stubGlobal('fetch', vi.fn())
    expect(warningsOf(f)).toEqual([expect.stringMatching(/^map: the program has replaced `fetch`/)])
  })
})

describe('an external package', () => {
  const greeter = install('greeter', "exports.words = {}; exports.greet = (to) => exports.words[to] ?? 'hello'")
  const { greet } = greeter

  it('has the files in a worker that were loaded only for their effect', async () => {
    install('greeter', "require('./index.js').words.de = 'hallo'", 'de.js')
    expect((await outcomeOf(() => greet('de'), { external: ['greeter'] })).value).toBe('hallo')
  })

  it('has what another external package adds to it', async () => {
    install('greeter-wave', "module.exports = Object.assign(require('greeter'), { wave: () => 'o/' })")
    const f = () => greeter.wave()
    expect((await outcomeOf(f, { external: ['greeter'] })).value).toMatch(/If another package added it, list that/)
    expect((await outcomeOf(f, { external: ['greeter', 'greeter-wave'] })).value).toBe('o/')
  })
})

it("the methods of the console are the worker's own, and a locale is rebuilt", () => {
  const [{ error }, locale] = [console, new Intl.Locale('de-AT', { hourCycle: 'h12' })]
  const [copy, { region, hourCycle }] = travel(() => [error, locale] as const)()
  expect([copy === error, region, hourCycle]).toEqual([true, 'AT', 'h12'])
})

it('generated code that keeps its result in a property of its own causes no warning', () => {
  const check = script('return function check(n) { check.errors = n > 0 ? null : [n]; return n > 0 }')
  expect(warningsOf((n: number) => check(n) || check.errors)).toEqual([])
  const count = (): number => ++count.calls
  count.calls = 0
  expect(warningsOf(count)).toHaveLength(1)
})
