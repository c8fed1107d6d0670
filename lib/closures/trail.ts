import { blame, Failure } from '../algebra/error.js'
import { ACCESSOR, type Node } from './graph.js'
import { Obstacle } from './obstacle.js'

/** One step from a value to another. */
export type Step =
  | { readonly variable: string }
  | { readonly property: string }
  /** The same object, as the `this` of one of its methods. */
  | { readonly method: object }
  | { readonly node: Node; readonly slot: number }

/** How the walk came to a value. It is put into words only for an error or a warning. */
export interface Trail {
  readonly value: unknown
  readonly parent?: Trail
  readonly step?: Step
  /** On a trail that starts at a class, not at the program. */
  readonly className?: string
}

const LONGEST_PATH = 200

const FROM_PACKAGE = ' If it belongs to a package, list that in the option external.'

/** What TypeScript, esbuild and vitest call a module whose exports the user imported by name. */
const GENERATED_IMPORT = /^(__vi(te_ssr)?_import_\d+__|import_\w+|\w+_js_\d+)\./

const propertyText = (key: unknown): string => {
  if (typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key)) return `.${key}`
  return `[${typeof key === 'string' ? JSON.stringify(key) : String(key)}]`
}

const slotText = ({ form: { head, parts, fields }, slots }: Node, slot: number): string => {
  if (slot < parts)
    return head.kind === 'Prototype' ? '.constructor' : head.kind === 'Bound' && slot === 1 ? ' (its this)' : ''
  if (slot === parts && fields !== undefined) return ''
  let at = parts + (fields === undefined ? 0 : 1)
  for (const [i, name] of fields?.keys.entries() ?? []) {
    const key = name ?? slots[at++]
    at += ((fields?.flags[i] ?? 0) & ACCESSOR) === 0 ? 1 : 2
    if (slot < at) return propertyText(key)
  }
  if (head.kind !== 'Map') return `[${slot - at}]`
  const key = (slot - at) % 2 === 0 ? undefined : slots[slot - 1]
  if (key === undefined) return '.keys()'
  return `.get(${typeof key === 'string' || typeof key === 'number' ? JSON.stringify(key) : '…'})`
}

const fromStart = (trail: Trail): ReadonlyArray<Trail> => {
  const trails: Array<Trail> = []
  for (let at: Trail | undefined = trail; at !== undefined; at = at.parent) trails.push(at)
  return trails.reverse()
}

const isVariable = ({ step }: Trail): boolean => step !== undefined && 'variable' in step

export const isCaptured = (trail: Trail): boolean => fromStart(trail).some(isVariable)

/** The functions whose variables and whose `this` lead to the value, outermost first. */
export const functionsOn = (trail: Trail): ReadonlyArray<object> =>
  fromStart(trail).flatMap(({ step, parent }) => {
    if (step === undefined) return []
    return 'method' in step ? [step.method] : 'variable' in step ? [parent?.value as object] : []
  })

/** The path from each function's variable to the next function, and from the last to the value. */
export const pathsOn = (trail: Trail): ReadonlyArray<string> => {
  const paths = fromStart(trail).flatMap(({ className }) => className ?? [])
  for (const { step } of fromStart(trail)) {
    if (step === undefined || 'method' in step) continue
    if ('variable' in step) paths.push(step.variable)
    else if (paths.length > 0) {
      paths[paths.length - 1] += 'property' in step ? propertyText(step.property) : slotText(step.node, step.slot)
    }
  }
  return paths
    .map((path) => path.replace(GENERATED_IMPORT, ''))
    .map((path) => `\`${path.length > LONGEST_PATH ? `${path.slice(0, LONGEST_PATH)}…` : path}\``)
}

const operatorIn = (value: unknown): string | undefined => {
  const operator: unknown = Object.getOwnPropertyDescriptor(Object(value), 'operator')?.value
  const name: unknown = Reflect.get(Object(operator), 'name')
  return typeof name === 'string' ? name : undefined
}

/** The nearest operator of the program. What the user's functions capture is not the program. */
export const operatorOn = (trail: Trail): string | undefined => {
  const trails = fromStart(trail)
  const end = trails.findIndex(isVariable)
  return (end < 0 ? trails : trails.slice(0, end))
    .map(({ value }) => operatorIn(value))
    .findLast((name) => name !== undefined)
}

/** Who holds the value at the end of `paths`, and how. */
export const holdingText = (trail: Trail, paths: ReadonlyArray<string>): string =>
  (fromStart(trail)[0].className === undefined ? 'your function captures ' : 'records depend on ') +
  paths.join(', which captures ')

const refusal = (trail: Trail, { what, cure }: Obstacle): Failure => {
  const paths = pathsOn(trail)
  const subject =
    paths.length > 0
      ? `${holdingText(trail, paths)}, ${what}`
      : `${typeof trail.value === 'function' ? 'you gave it' : 'its arguments hold'} ${what}`
  const failure = new Failure({
    _tag: 'NotSerializable',
    message: `${subject}, which cannot travel to a worker. ${cure}${paths.length > 1 ? FROM_PACKAGE : ''}`
  })
  const operator = operatorOn(trail)
  return operator === undefined ? failure : blame(failure, operator)
}

/** Runs `work`, and says of an obstacle where it is. */
export const at = <A>(trail: Trail, work: () => A): A => {
  try {
    return work()
  } catch (thrown) {
    throw thrown instanceof Obstacle ? refusal(trail, thrown) : thrown
  }
}
