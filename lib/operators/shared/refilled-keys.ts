/**
 * A function may write each key into one object that it has captured, to spare allocations. Records wait in tables and
 * pages, where all of them would then show the last key, so such a function's keys are copied.
 */
import { asIterable } from '../../algebra/elements.js'
import { copier } from '../../serialization/copy.js'
import { portable } from '../../support/portable.js'
import { isInstance, isPlainObject } from '../../support/realm.js'
import { sourceOf } from '../../support/source.js'

/** `name[…] =`, `name.field +=`, `name.push(…)`, `Object.assign(name, …)` and the like. */
const WRITE =
  /(?<![\w$.])([\w$]+)(?:(?:\.[\w$]+|\[[^\]]*\])+\s*(?:[-+*]?=(?![=>])|\+\+|--)|(?:\.[\w$]+)*\.(?:push|fill|splice|set\w*)\()|assign\(([\w$]+)/g

/** A parameter or a local variable is declared before it is written to. */
const capturedWritten = (source: string): ReadonlyArray<string> =>
  Array.from(source.matchAll(WRITE)).flatMap((write) => {
    const name = write.at(1) ?? write[2]
    const before = source.slice(0, write.index).match(/(?<![\w$.])[\w$]+(?![\w$.[])/g)
    return before?.includes(name) === true ? [] : [name]
  })

const snapshot = (key: unknown): unknown => {
  if (typeof key !== 'object' || key === null) return key
  if (Array.isArray(key)) return key.map(snapshot)
  if (isPlainObject(key)) return Object.fromEntries(Object.entries(key).map(([name, part]) => [name, snapshot(part)]))
  return isInstance(key, Date) || ArrayBuffer.isView(key) ? copier(key)() : key
}

const withOwnKey = (pair: unknown): unknown =>
  Array.isArray(pair) && pair.length === 2 ? [snapshot(pair[0]), pair[1] as unknown] : pair

function* withOwnKeyEach(pairs: Iterable<unknown>): Iterable<unknown> {
  for (const pair of pairs) yield withOwnKey(pair)
}

/** What gives `anything` gives a pair only where its text says so. */
type Gives = 'keys' | 'pairs' | 'manyPairs' | 'anything'

const copying = portable('copyingKeys', (f: (a: never) => unknown, gives: Gives) => (a: never) => {
  const given = f(a)
  if (gives === 'manyPairs') return withOwnKeyEach(asIterable(given as Iterable<unknown>))
  return gives === 'keys' ? snapshot(given) : withOwnKey(given)
})

/** `f`, made safe from refilling. */
export const withOwnKeys = <F extends (a: never) => unknown>(f: F, gives: Gives): F => {
  const source = typeof f === 'function' ? sourceOf(f) : ''
  const refills = capturedWritten(source).some((name) => gives !== 'anything' || source.includes(`[${name},`))
  return refills ? (copying(f, gives) as F) : f
}
