import type { Linked } from './link.js'
import type { Walk } from './walk.js'

/**
 * Whether no call can leave a trace in what was captured. An object that a function has as a whole could be changed
 * by whatever it is passed to, so it counts as state even if no write is in sight.
 */
export const isStateless = (walk: Walk, { nodes }: Linked, isBroadcast: (value: unknown) => boolean): boolean => {
  const isState = (value: unknown): boolean => {
    const need = typeof value === 'object' ? walk.needs.get(value) : undefined
    const kind = need?.whole === true ? need.node?.form.head.kind : undefined
    return kind !== undefined && kind !== 'Reference' && kind !== 'Prototype' && !isBroadcast(value)
  }
  const held = [
    ...Array.from(walk.variables.keys(), ({ value }) => value),
    ...walk.parts.flatMap((part) =>
      Array.from(walk.needs.get(part)?.part?.members.values() ?? [], ({ value }) => value)
    ),
    ...nodes.flatMap(({ form, slots }) => (form.head.kind === 'Bound' ? slots : []))
  ]
  // Another packed fills a class with its own state, which only unpacking this one again undoes.
  return walk.prototypes.size === 0 && walk.writes.length === 0 && !held.some(isState)
}
