import * as t from 'io-ts'
import { DateFromISOString, NonEmptyString, NumberFromString, optionFromNullable, withFallback } from 'io-ts-types'

const Row = t.type({ at: DateFromISOString, size: optionFromNullable(NumberFromString), name: NonEmptyString })
const Lenient = t.type({ n: withFallback(t.string, 'none') })
const Tree = t.recursion('Tree', () => t.type({ n: t.number, children: t.array(Tree) }))

const rowOf = (n) => ({ at: new Date(n).toISOString(), size: n % 2 === 0 ? null : `${n}`, name: 'x' })

export const calls = {
  'a codec': (n) => NumberFromString.decode(`${n}.5`)
}

export const captures = {
  'a codec of codecs': { f: (n) => Row.encode(Row.decode(rowOf(n)).right) },
  'a codec with a fallback': { f: (n) => Lenient.decode({ n }) },
  'a recursive codec': { f: (n) => Tree.is({ n, children: n > 1 ? [{ n, children: [] }] : [n] }) }
}

export const records = {
  'decoded rows': { make: (n) => Row.decode(rowOf(n)).right, show: (row) => Row.encode(row) }
}
