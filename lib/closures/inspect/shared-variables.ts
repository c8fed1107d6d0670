import { Unserializable } from '../unserializable.js'
import { atPath, type CapturePath } from '../capture-path.js'
import type { Introspection, Variable } from './variables.js'

/** An export whose value travels, though its module could still assign to it. */
export interface Export {
  readonly namespace: object
  readonly key: string
  readonly path: CapturePath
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
      throw new Unserializable('a constant that the function assigns to', 'Declare it with let.')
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
  variables: ReadonlyMap<Variable, CapturePath>,
  exports: ReadonlyArray<Export>
): ReadonlyArray<ReadonlyArray<Variable>> => {
  const unplaced = new Set(variables.keys())
  const groups: Array<ReadonlyArray<Variable>> = []
  for (const writer of unplaced) {
    if (!writer.usage.assigned) continue
    const candidates = [...unplaced].filter((other) => couldBeSame(writer, other))
    const candidateExports = exports.filter(({ path }) => Object.is(path.value, writer.value))
    const probe = (marker: object): ReadonlyArray<Variable> => {
      const live = candidateExports.find(({ namespace, key }) => Reflect.get(namespace, key) === marker)
      if (live === undefined) return candidates.filter((other) => introspection.reread(other) === marker)
      return atPath(live.path, () => {
        throw new Unserializable(
          'an export that the job itself assigns to',
          'Export a function that returns its value.'
        )
      })
    }
    const isAlone = candidates.length + candidateExports.length === 0
    const others = isAlone
      ? []
      : atPath(variables.get(writer) as CapturePath, () => whileMarked(introspection, writer, probe))
    groups.push([writer, ...others])
    for (const variable of [writer, ...others]) unplaced.delete(variable)
  }
  return groups
}
