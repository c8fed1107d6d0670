import type { OrderedGraph } from './build-graph.js'
import type { Traversal } from './traversal.js'

/**
 * Whether no call can leave a trace in what was captured. An object that a function has as a whole could be changed
 * by whatever it is passed to, so it counts as state even if no write is in sight.
 */
export const isStateless = (
  traversal: Traversal,
  { nodes }: OrderedGraph,
  isBroadcast: (value: unknown) => boolean
): boolean => {
  const isState = (value: unknown): boolean => {
    const entry = typeof value === 'object' ? traversal.entries.get(value) : undefined
    const kind = entry?.whole === true ? entry.node?.form.head.kind : undefined
    return (
      kind !== undefined && kind !== 'Reference' && kind !== 'Prototype' && kind !== 'Broadcast' && !isBroadcast(value)
    )
  }
  const held = [
    ...Array.from(traversal.variables.keys(), ({ value }) => value),
    ...traversal.parts.flatMap((part) =>
      Array.from(traversal.entries.get(part)?.part?.members.values() ?? [], ({ value }) => value)
    ),
    ...nodes.flatMap(({ form, slots }) => (form.head.kind === 'Bound' ? slots : []))
  ]
  // Another closure fills a class with its own state, which only unpacking this one again undoes.
  return traversal.classes.size === 0 && traversal.writes.length === 0 && !held.some(isState)
}
