import { atPath, type CapturePath } from '../capture-path.js'
import { Unserializable } from '../unserializable.js'
import type { Introspection } from './introspection.js'
import { declaresFunction, haveSameVariables, scopeWith, valueIn } from './scopes.js'
import type { Variable } from './variables.js'

/** An export whose value travels, though its module could still assign to it. */
export interface Export {
  readonly namespace: object
  readonly key: string
  readonly path: CapturePath
}

/** Whether a function that assigns to a variable and another function see the same one. `undefined` if it is unclear. */
const isSame = (introspection: Introspection, writer: Variable, other: Variable): boolean | undefined => {
  if (writer.owner === other.owner || !Object.is(writer.value, other.value)) return false
  const [a, b] = [writer.scope, other.scope]
  if (a === undefined || b === undefined) return writer.name === other.name ? undefined : false
  if (a.description === 'Module' && b.description === 'Module') {
    const [here, there] = [writer, other].map(({ owner }) => introspection.locationOf(owner)?.scriptId)
    // Another module can import the variable under any name, but cannot assign to it.
    return here === there ? writer.name === other.name : other.usage.assigned ? false : undefined
  }
  if (writer.name !== other.name || !haveSameVariables(a, b)) return false
  return a.description === 'Global' || declaresFunction(a, introspection) ? true : undefined
}

const currentValue = ({ inspector }: Introspection, { owner, name }: Variable): unknown => {
  const scope = scopeWith(inspector.contextOf(owner).scopes, name)
  return scope && valueIn(scope, name)
}

/** Where it is unclear, the writer's variable holds a marker for a moment, while nothing else can run. */
const whileMarked = <A>(introspection: Introspection, writer: Variable, look: (marker: object) => A): A =>
  introspection.inside(writer.owner, (evaluate) => {
    const assign = evaluate(`(function () { ${writer.name} = arguments[0] })`) as (value: unknown) => void
    const marker = {}
    try {
      assign(marker)
    } catch (thrown) {
      if ((thrown as Error).name !== 'TypeError') throw thrown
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
    const answers = Array.from(unplaced, (other) => [other, isSame(introspection, writer, other)] as const)
    const known = answers.flatMap(([other, same]) => (same === true ? [other] : []))
    const candidates = answers.flatMap(([other, same]) => (same === undefined ? [other] : []))
    const candidateExports = exports.filter(({ path }) => Object.is(path.value, writer.value))
    const probe = (marker: object): ReadonlyArray<Variable> => {
      const live = candidateExports.find(({ namespace, key }) => Reflect.get(namespace, key) === marker)
      if (live === undefined) return candidates.filter((other) => currentValue(introspection, other) === marker)
      return atPath(live.path, () => {
        throw new Unserializable(
          'an export that the job itself assigns to',
          'Export a function that returns its value.'
        )
      })
    }
    const isClear = candidates.length + candidateExports.length === 0
    const others = isClear
      ? []
      : atPath(variables.get(writer) as CapturePath, () => whileMarked(introspection, writer, probe))
    groups.push([writer, ...known, ...others])
    for (const variable of [writer, ...known, ...others]) unplaced.delete(variable)
  }
  return groups
}
