import { cyclicKey, DEEPEST_KEY, type Properties, shapeOf } from './shape.js'
import { tableHash } from './table-hash.js'
import { groupedBy } from '../support/groups.js'

const sameItems = (xs: ArrayLike<unknown>, ys: ArrayLike<unknown>, depth: number): boolean => {
  if (xs.length !== ys.length) return false
  for (let i = 0; i < xs.length; i++) if (xs[i] !== ys[i] && !equalAt(xs[i], ys[i], depth + 1)) return false
  return true
}

const owns = (fields: Properties, name: string): boolean => Object.prototype.hasOwnProperty.call(fields, name)

// With for-in, which makes no list of names.
const sameFields = (x: Properties, y: Properties, depth: number): boolean => {
  let unmatched = 0
  for (const name in y) if (owns(y, name)) unmatched++
  for (const name in x) {
    if (!owns(x, name)) continue
    const [ours, theirs] = [x[name], y[name]]
    // A string or a number cannot have been read from a field that is not there.
    if (typeof theirs !== 'string' && typeof theirs !== 'number' && !owns(y, name)) return false
    if (ours !== theirs && !equalAt(ours, theirs, depth + 1)) return false
    unmatched--
  }
  return unmatched === 0
}

const sameBag = (xs: ReadonlyArray<unknown>, ys: ReadonlyArray<unknown>, depth: number): boolean => {
  if (xs.length !== ys.length) return false
  const unmatched = groupedBy(ys, (y) => tableHash(y))
  return xs.every((x) => {
    const candidates = unmatched.get(tableHash(x)) ?? []
    const match = candidates.findIndex((y) => equalAt(x, y, depth + 1))
    return match >= 0 && candidates.splice(match, 1).length > 0
  })
}

const sameObject = (a: object, b: object, depth: number): boolean => {
  if (depth > DEEPEST_KEY) throw cyclicKey()
  if (Array.isArray(a) || Array.isArray(b)) return Array.isArray(a) && Array.isArray(b) && sameItems(a, b, depth)
  const x = shapeOf(a)
  const y = shapeOf(b)
  switch (x.kind) {
    case 'fields':
      return y.kind === 'fields' && sameFields(x.fields, y.fields, depth)
    case 'date':
      return y.kind === 'date' && Object.is(x.time, y.time)
    case 'bytes':
      return y.kind === 'bytes' && sameItems(x.bytes, y.bytes, depth)
    case 'collection':
      return (
        y.kind === 'collection' &&
        x.family === y.family &&
        x.ordered === y.ordered &&
        (x.ordered ? sameItems : sameBag)(x.items, y.items, depth)
      )
    case 'custom':
      return y.kind === 'custom' && x.value.equals(y.value)
  }
}

const equalAt = (a: unknown, b: unknown, depth: number): boolean =>
  a === b ||
  (typeof a === 'object' && typeof b === 'object'
    ? a !== null && b !== null && sameObject(a, b, depth)
    : Object.is(a, b))

/** Equality by value. `NaN` equals `NaN`, and `0` equals `-0`. */
export const equalKeys = (a: unknown, b: unknown): boolean => equalAt(a, b, 0)
