import { pipe } from 'fp-ts/lib/function.js'
import { Session } from 'node:inspector'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Closure, RDD } from 'rdd-ts'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { interpreters } from '../test/interpreters.js'
import { refusalOf, travel } from './closures/fixtures/travel.js'

const vault = join(__dirname, 'closures/fixtures/project/packages/vault/index.js')
const esModule = pathToFileURL(join(__dirname, 'closures/fixtures/negate.mjs'))

const mapped = (f: (n: number) => unknown) => pipe(RDD.parallelize([1, 2], 2), RDD.map(f), RDD.collect)

describe.each(interpreters)('a named function on $name', ({ run, failure }) => {
  it('comes from CommonJS, an ES module or a factory', async () => {
    expect(await run(mapped(Closure.fromModule(vault, 'reveal')))).toEqual([101, 102])
    expect(await run(mapped(Closure.fromModule(esModule)))).toEqual([-1, -2])
    expect(await run(mapped(Closure.fromFactory(vault, 'revealTimes', 3)))).toEqual([303, 306])
  })

  it.each([
    [Closure.fromModule(`${vault}.gone`), `the module ${vault}.gone cannot be loaded`],
    [Closure.fromModule('./near.js'), 'the module path ./near.js is relative'],
    [Closure.fromModule(vault, 'absent'), `the export absent of ${vault} is undefined`],
    [Closure.fromFactory(vault, 'reveal', 1), `the result of reveal of ${vault} is 101`]
  ])('fails with the cause when it cannot be had: %#', async (f, cause) => {
    expect((await failure(mapped(f))).message).toContain(cause)
  })
})

describe('with no inspector', () => {
  afterEach(() => vi.restoreAllMocks())

  it('named functions and those that capture nothing travel, and others are refused', () => {
    vi.spyOn(Session.prototype, 'connect').mockImplementation(() => {
      throw new Error('Access to this API has been restricted')
    })
    const factor = 2
    expect(travel(Closure.fromFactory<(n: number) => number>(vault, 'revealTimes', factor))(1)).toBe(202)
    expect(travel((n: number) => ({ n }))(1)).toEqual({ n: 1 })
    expect(refusalOf((n: number) => n * factor)).toMatch(/this runtime has no inspector.*Closure\.fromModule/)
  })
})
