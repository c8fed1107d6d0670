import { Obstacle } from './obstacle.js'
import { at, type Trail } from './trail.js'
import type { Introspection, Variable } from './variables.js'

/** An export whose value travels, though its module could still assign to it. */
export interface Export {
  readonly namespace: object
  readonly key: string
  readonly trail: Trail
}

const couldBeSame = (a: Variable, b: Variable): boolean =>
  a.owner !== b.owner && Object.is(a.value, b.value) && (a.name === b.name || (a.inModule && b.inModule))

/**
 * The inspector does not say whether two functions see one variable or two of the same name. So the writer's variable
 * holds a marker for a moment, while nothing else can run, and we look who sees it.
 */
const whileMarked = <A>(introspection: Introspection, writer: Variable, look: (marker: object) => A): A =>
  introspection.inside(writer.owner, (evaluate) => {
    const assign = evaluate(`(function () { ${writer.name} = arguments[0] })`) as (value: unknown) => void
    const marker = {}
    try {
      assign(marker)
    } catch {
      throw new Obstacle('a constant that the function assigns to', 'Declare it with let.')
    }
    try {
      return look(marker)
    } finally {
      assign(writer.value)
    }
  })

/** For each variable that a travelling function assigns to, all the captures of it. */
export const sharedVariables = (
  introspection: Introspection,
  variables: ReadonlyMap<Variable, Trail>,
  exports: ReadonlyArray<Export>
): ReadonlyArray<ReadonlyArray<Variable>> => {
  const unplaced = new Set(variables.keys())
  const groups: Array<ReadonlyArray<Variable>> = []
  for (const writer of unplaced) {
    if (!writer.usage.assigned) continue
    const suspects = [...unplaced].filter((other) => couldBeSame(writer, other))
    const suspectExports = exports.filter(({ trail }) => Object.is(trail.value, writer.value))
    const probe = (marker: object): ReadonlyArray<Variable> => {
      const live = suspectExports.find(({ namespace, key }) => Reflect.get(namespace, key) === marker)
      if (live === undefined) return suspects.filter((other) => introspection.reread(other) === marker)
      return at(live.trail, () => {
        throw new Obstacle('an export that the job itself assigns to', 'Export a function that returns its value.')
      })
    }
    const isAlone = suspects.length + suspectExports.length === 0
    const others = isAlone ? [] : at(variables.get(writer) as Trail, () => whileMarked(introspection, writer, probe))
    groups.push([writer, ...others])
    for (const variable of [writer, ...others]) unplaced.delete(variable)
  }
  return groups
}
