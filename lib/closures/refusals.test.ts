import * as Immutable from 'immutable'
import { createHash } from 'node:crypto'
import { Socket } from 'node:net'
import { describe, expect, it } from 'vitest'
import { calls, countCall } from './fixtures/helpers.js'
import * as helpers from './fixtures/helpers.js'
import { errorOf, inMap, refusalOf, script, warningsOf } from './fixtures/travel.js'
import { createPacker } from './index.js'

describe('what cannot travel', () => {
  const socket = new Socket()

  it('is refused with the operator, the variable and the cure', () => {
    const program = { operator: { name: 'collect' }, ...inMap((line: string) => socket.write(line)) }
    expect(errorOf(() => createPacker().pack(program))).toEqual({
      _tag: 'NotSerializable',
      operator: 'map',
      message:
        'map: your function captures `socket`, an instance of Socket, which cannot travel to a worker. ' +
        'Make it inside mapPartitions, or name the function with Closure.fromModule.'
    })
  })

  it('is found along a path', () => {
    const config = { operator: { name: 'not ours' }, pools: new Map([['eu', [1, { 'the socket': socket }]]]) }
    const helper = () => config
    expect(refusalOf(() => helper())).toContain(
      'map: your function captures `helper`, which captures `config.pools.get("eu")[1]["the socket"]`, an instance'
    )
    expect(refusalOf(() => helpers.socket.end())).toContain('captures `socket`, an instance of Socket')
  })

  class Account {
    #balance = 1
    read = () => this.#balance
    balance(): number {
      return this.#balance
    }
  }
  const revocable = Proxy.revocable({}, {})
  revocable.revoke()

  it.each<[string, unknown]>([
    ['an instance of Promise', Promise.resolve()],
    ['an instance of WeakMap', new WeakMap()],
    ['an instance of WeakRef', new WeakRef({})],
    ['an instance of SharedArrayBuffer', new SharedArrayBuffer(1)],
    ['an instance of Generator', (function* () {})()],
    ['an instance of Map Iterator', new Map().keys()],
    ['an instance of Hash', createHash('sha256')],
    ['an instance of AbortController', new AbortController()],
    ['an instance of Account with the private field #balance', new Account()],
    ['a function that uses the private field #balance', new Account().read],
    ['a function that uses the private field #balance', Account.prototype.balance],
    ['a class with the static private field #n', script('return class { static #n = 1 }')],
    ['a class whose field [key] has a computed name', script('const key = "k"; return class { [key] = 1 }')],
    ['a function that uses super away from its class', script('return { m() { return super.toString() } }.m')],
    ['a function that calls eval', script('return (text) => eval(text)')],
    ['a function that calls import()', script('return () => import("./near.js")')],
    ['a function with a with statement', script('return (o) => { with (o) return a }')],
    ['a native function', new Intl.Collator().compare],
    ['a lazy Seq of unknown length', Immutable.Range(0, Infinity)],
    ['a revoked proxy', revocable.proxy]
  ])('includes %s', (what, value) => {
    expect(refusalOf(() => value)).toContain(`captures \`value\`, ${what}, which cannot travel`)
  })

  it('includes a variable in its temporal dead zone, but not one that is undefined', () => {
    const absent = undefined
    const f = () => [absent, later]
    expect(refusalOf(f)).toContain('captures `later`, a variable that is not initialised yet')
    const later = 1
    expect(warningsOf(f)).toEqual([])
  })

  it('includes what would mean something else in a worker', () => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    expect(refusalOf(() => require('./near.js'))).toContain("captures `require`, the driver's module loader")
    expect(refusalOf(() => countCall() + calls)).toContain('captures `calls`, an export that the job itself assigns to')
    Object.assign(globalThis, { addedByTest: 1 })
    const message = refusalOf(script('return () => globalThis.addedByTest'))
    Reflect.deleteProperty(globalThis, 'addedByTest')
    expect(message).toContain('the global object with its property addedByTest')
  })

  it('includes a built-in that the program has replaced', () => {
    const { random } = Math
    Math.random = () => 0.5
    const message = refusalOf(() => Math.random())
    Math.random = random
    expect(message).toContain('captures `Math`, a built-in whose random the program has replaced')
  })

  it('is refused as an argument too', () => {
    expect(refusalOf({ zero: socket })).toContain('map: its arguments hold an instance of Socket')
  })
})

describe('a parcel is stateless', () => {
  const [step, limits, seen] = [2, { low: 1 }, new Set<number>()]
  const note = (into: Set<number>, n: number) => into.add(n)
  let total = 0

  it.each<[string, unknown, boolean]>([
    ['with constants and the members of objects', (n: number) => Math.max(n * step, limits.low), true],
    ['not with an assignment', (n: number) => (total += n), false],
    ['not with an object that is passed on', (n: number) => note(seen, n), false],
    ['not with a bound object', seen.add.bind(seen), false],
    ['not with a class, which other parcels fill too', script('return class {}'), false]
  ])('%s', (_, f, expected) => expect(createPacker().pack(inMap(f)).stateless).toBe(expected))
})

describe('a warning', () => {
  it('tells of an assignment to a variable of the driver, once', () => {
    let total = 0
    const packer = createPacker()
    const program = inMap((n: number) => (total += n))
    expect(packer.pack(program).warnings).toEqual([
      {
        operator: 'map',
        message:
          'map: your function changes `total`. Each task has a copy, so the change will not come back to the driver. ' +
          'Return the value instead, with an action such as collect, count or aggregate.'
      }
    ])
    expect(packer.pack(program).warnings).toEqual([])
  })

  const seen: Array<number> = []
  const counts: Record<number, { n: number }> = {}
  const stats = {
    count: 0,
    add(): void {
      this.count++
    }
  }
  const note = (n: number) => seen.push(n)

  it.each<[string, unknown]>([
    ['your function changes `seen`', (n: number) => seen.push(n)],
    ['your function changes `counts`', (n: number) => counts[n].n++],
    ['your function changes `counts`', () => delete (counts as { gone?: number }).gone],
    ['your function changes `stats.count`', () => (stats.count = 1)],
    ['your function changes `stats.count`', () => stats.add()],
    ['your function captures `note`, which changes `seen`', (n: number) => note(n)]
  ])('says that %s', (text, f) => {
    expect(warningsOf(f)).toEqual([expect.stringContaining(text)])
  })

  it('tells of test and exec on a regular expression that keeps its place', () => {
    const [global, rules] = [/a/g, { sticky: /a/y }]
    expect(warningsOf((text: string) => global.test(text))).toEqual([
      expect.stringMatching(/your function changes `global`\..*`lastIndex`.*Drop the flag/)
    ])
    expect(warningsOf((text: string) => rules.sticky.exec(text))).toEqual([
      expect.stringContaining('your function changes `rules.sticky`')
    ])
  })

  it('is not given for other uses of regular expressions', () => {
    const [plain, global] = [/a/i, /a/g]
    const f = (text: string) => [plain.test(text), plain.exec(text), text.replace(global, ''), global.toString()]
    expect(warningsOf(f)).toEqual([])
  })

  it('is not given for reads, or for writes to what the function owns', () => {
    const list = Immutable.List([1])
    const f = (into: Array<number>, total: number) => [into.push(...seen), (total += stats.count), total, list.push(2)]
    expect(warningsOf(f)).toEqual([])
  })
})
