import type { AnyNode } from 'acorn'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { describe, expect, it } from 'vitest'
import { script, travel } from '../fixtures/travel.js'
import { analyseWithParser } from './analyse.js'
import { scan } from './scan.js'
import { parentsIn, parse } from './syntax.js'

const functionsIn = (file: string): Array<string> => {
  const text = readFileSync(createRequire(__filename).resolve(file), 'utf8')
  return [...parentsIn(parse(text) as AnyNode).keys()]
    .filter(({ type }) => type.includes('Function'))
    .map(({ start, end }) => text.slice(start, end))
    .filter((source) => source.length < 1500 && !/^\([^]*?\)\s*\{/.test(source))
}

/** Whether the function was scanned. */
const expectAgreement = (source: string): boolean => {
  const scanned = scan(source)
  if (scanned === undefined) return false
  const { kind, free, mode, receiver } = analyseWithParser(source)
  const clear = new Map([...free].filter(([name]) => !scanned.unclear.has(name)))
  expect([scanned.kind, scanned.free, 'either', undefined], source).toEqual([kind, clear, mode, receiver])
  return true
}

describe('the scanner agrees with the parser', () => {
  it.each(['fp-ts/lib/ReadonlyArray.js', 'io-ts', 'immutable', 'fast-check'])('on the functions of %s', (file) => {
    expect(functionsIn(file).filter(expectAgreement).length).toBeGreaterThan(50)
  })

  it.each([
    '(x) => [k, x.map((k) => k + 1)]',
    '(x) => x.map(k => k + 1)',
    '(x) => x ? k => 1 : m',
    '(x) => { let k\n[x] = [1]; return k + 1 }',
    '(x) => { let a = 1, k\n-x }',
    '(x) => { if (x) [o.a, o.b] = x }',
    '(x) => { ({ a: o.a } = x) }',
    '(x) => { const { a } = o; return a }',
    '(x) => { for (o.a of x); }',
    '(x) => { for (const k of x) f(k) }',
    '(x) => { out: for (;;) break out }',
    '(x) => { if (x) /k/.test(m) }',
    '(x) => x / k / m',
    '(x) => ++o.n + (o.m)(x) + (p).q',
    '(x) => o[x].n++ + p["key"] + q[x]',
    '(x) => o?.a.b + p.a?.b + q.f?.(x)',
    '(x) => ({ k, m: n, f(a) { return a }, *g(b) {}, get h() { return 1 } })',
    '(x) => new A.B(x).c + new C',
    '(x) => require("node:fs").a + f("a" + x) + g(("b"))',
    '(x) => f(...xs, k)',
    '(x) => f(function (k) { return k + 1 })',
    '(x) => { var r = k.m\n(x) }',
    '(x) => 1..toFixed(k) + 1e3 + .5 + 0xff + 1n',
    "(x) => \"a // b\" + k /* m */ + '\\'' // n\n + p",
    '({ a, [k]: b }) => a + b',
    '(a = k) => a',
    'function f(n) { return f(n) }',
    'function (n) { if (n) { function g() {} } return g }',
    '(x) => 010'
  ])('on %s', (source) => void expectAgreement(source))
})

it('the functions of a typical job need no parser', () => {
  const sources = [
    '(item) => item.price * (1 - item.discount) <= limits.high',
    '(line) => { const at = line.indexOf(";"); return [line.slice(0, at), Number(line.slice(at + 1))] }',
    'function (ma) { return ((0, exports.isNone)(ma) ? onNone() : ma.value); }'
  ]
  expect(sources.map((source) => [...(scan(source)?.free.keys() ?? ['not scanned'])])).toEqual([
    ['limits'],
    ['Number'],
    ['exports', 'onNone']
  ])
})

it('a name that is both captured and declared goes to the parser', () => {
  const f = script('const k = 10, m = 5; return (xs) => [{ m }, k, xs.map((k) => k + 1)]')
  expect(travel(f)([1])).toEqual([{ m: 5 }, 10, [2]])
})
