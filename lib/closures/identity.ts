/** Which captured objects some functions would tell from a copy, and which ones they could put into a record. */
import { types } from 'node:util'
import { kindOf, partsOf } from '../support/parts.js'
import { isObject } from '../support/realm.js'
import { type CapturePath, PathError } from './capture-path.js'
import type { Node } from './graph.js'
import { introspecting, type Introspection } from './inspect/introspection.js'
import { bareNode } from './pack/fields.js'
import { copiedAmong } from './pack/methods.js'
import { ReferenceTable } from './pack/reference-table.js'
import { type Request, Traversal } from './pack/traversal.js'
import { identityWarningsOf, isOfPackage, type Warning } from './pack/warnings.js'

/** Goes on past what could not travel, since nothing is sent. */
class IdentityTraversal extends Traversal {
  /** Whoever is handed a `Map` or a `Set` may search it. */
  readonly collections: Array<CapturePath> = []
  /** What is an operand of `===` or its like, or holds one. */
  readonly compared: Array<CapturePath> = []

  protected override visitAt(request: Request): void {
    if (types.isMap(request.value) || types.isSet(request.value)) this.collections.push(request)
    if (request.usage.compared && isObject(request.value)) this.compared.push(request)
    try {
      super.visitAt(request)
    } catch (thrown) {
      if (!(thrown instanceof PathError)) throw thrown
    }
  }
}

/** A longer collection is data, and is not searched for functions. */
const MOST_FUNCTIONS = 1000

const unreadIfData = (value: unknown): Node | undefined => {
  const kind = isObject(value) ? kindOf(value) : undefined
  const size =
    kind === 'array'
      ? (value as ReadonlyArray<unknown>).length
      : kind === 'map' || kind === 'set'
        ? (value as ReadonlySet<unknown>).size
        : 0
  return size > MOST_FUNCTIONS ? bareNode({ kind: 'Object' }) : undefined
}

let references: ReferenceTable | undefined

const traversed = (value: unknown, introspection: Introspection, nodeOf: typeof unreadIfData): IdentityTraversal => {
  ;(references ??= new ReferenceTable([])).expire()
  const traversal = new IdentityTraversal(references, introspection, nodeOf)
  traversal.from({ value })
  return traversal
}

/** An object from `source` may be compared by its identity. */
export interface Comparison<A> {
  readonly source: A
  /** For when it meets a copy. Those that `searchWarningsIn` gives are left out. */
  readonly warnings: ReadonlyArray<Warning>
}

/** The `sources` from which an object can come that a function in `reader` compares by its identity. */
export const comparisonsIn = <A>(
  reader: unknown,
  sources: ReadonlyArray<A>,
  contentOf: (source: A) => unknown
): ReadonlyArray<Comparison<A>> =>
  introspecting((introspection) => {
    const { searched, collections, compared } = traversed(reader, introspection, unreadIfData)
    const sought = [
      ...[...searched, ...collections].map((path) => ({ path, objects: copiedAmong(path.value as object) })),
      ...compared.map((path) => ({ path, objects: copiedAmong([path.value, ...partsOf(path.value as object)]) }))
    ].filter(({ objects }) => objects.length > 0)
    if (sought.length === 0) return []
    return sources.flatMap((source) => {
      const { entries } = traversed(contentOf(source), introspection, () => undefined)
      // A package compares with its own constants only to save time.
      const paths = sought.flatMap(({ path, objects }) =>
        objects.some((one) => entries.get(one)?.whole) && !isOfPackage(path, introspection) ? [path] : []
      )
      const unsaid = paths.filter(({ value }) => !searched.some((other) => other.value === value))
      return paths.length === 0 ? [] : [{ source, warnings: identityWarningsOf(unsaid, introspection) }]
    })
  })

/** What a packer would warn of, for functions that meet copies of records in their own thread. */
export const searchWarningsIn = (reader: unknown): ReadonlyArray<Warning> =>
  introspecting((introspection) =>
    identityWarningsOf(traversed(reader, introspection, unreadIfData).searched, introspection)
  )
