/** From the nodes of a job to a plan: reads their functions, and finds which stored nodes others depend on. */
import { fold } from '../algebra/fold.js'
import type { Node } from '../algebra/node.js'
import { introspecting } from '../closures/inspect/introspection.js'
import { ANY_DATA, type Changes, type Environment } from './analysis/reader.js'
import { read, type Reading, resultType } from './analysis/reading.js'
import { computed, presenceOf, typeOf, type Value } from './analysis/value.js'
import { meaningOf } from './meaning.js'
import { narrowed } from './narrowing.js'
import { handingOn, inputType, isCache, isRemembered, isStored, type Plan } from './plan.js'
import type { Type } from './analysis/type.js'
import { from, type Term } from './term.js'

/** A node that is run as it is. */
export type Leaf = Pick<Plan, 'node' | 'type' | 'size' | 'followsEffects'>

export interface Surroundings extends Pick<Environment, 'seeksOnlyEffects'> {
  readonly leafOf: (node: Node) => Leaf | undefined
  /** Whether an earlier job has stored some variant of it. */
  readonly wasStored: (node: Node) => boolean
  readonly bytesOf: (scan: Node) => number
  /** No job will follow, so every reader of what is stored is known. */
  readonly isLast: boolean
  /** Its reader runs while it does, and may change what its functions capture. */
  readonly isStream: boolean
}

export const leafPlan = ({ node, type, size, followsEffects }: Leaf): Plan => ({
  node,
  type,
  size,
  followsEffects,
  parents: [],
  reading: { ...handingOn(type), result: computed(type) },
  isClosed: true
})

const BYTES_PER_ELEMENT = 50

const sizeOf = (node: Node, parents: ReadonlyArray<Plan>, { bytesOf }: Surroundings): number => {
  const { description } = node
  if (description?._tag === 'Collection') return description.elements.length * BYTES_PER_ELEMENT
  if (description?._tag === 'Range') return description.length * BYTES_PER_ELEMENT
  if (description?._tag === 'Scan') return bytesOf(node)
  return node._tag === 'Source' || node._tag === 'Cartesian'
    ? Infinity
    : parents.reduce((sum, { size }) => sum + size, 0)
}

/** A predicate that no term can say is called itself, on a copy of what it reads. */
const predicateOf = (
  f: (a: never) => unknown,
  verdict: Value,
  { reads, hasEffects }: Reading,
  type: Type
): Term | undefined =>
  hasEffects || typeOf(verdict).kinds.has('unknown')
    ? undefined
    : (presenceOf(verdict) ?? from([narrowed(type, reads, true)], (operands) => ({ _tag: 'Call', f, operands })))

const readNode = (node: Node, type: Type, environment: Environment): Pick<Plan, 'reading' | 'predicate'> => {
  const reading = read(node.operator, environment, type, (reader, element) => meaningOf(reader, node, element))
  if (node._tag !== 'Filter' || reading.result._tag !== 'Record') return { reading }
  const [result, verdict] = reading.result.fields.values()
  return { reading: { ...reading, result }, predicate: predicateOf(node.f, verdict, reading, type) }
}

interface Readers {
  /** Each reader of a narrow node computes it again, and so reads its parents again. */
  count: number
  ignoreOrder: boolean
}

const passesOrderOn = ({ node, reading }: Plan): boolean =>
  !reading.hasEffects &&
  (['Map', 'FlatMap', 'Filter', 'Union'].includes(node._tag) ||
    (node._tag === 'Shuffle' && node.gather._tag === 'CoGroup'))

/** `plans` has parents before their readers. */
const readersOf = (plans: ReadonlyArray<Plan>, isLast: boolean): ReadonlyMap<Plan, Readers> => {
  const all = new Map(
    plans.map((plan, i): [Plan, Readers] => [
      plan,
      i === plans.length - 1 ? { count: 1, ignoreOrder: false } : { count: 0, ignoreOrder: isLast }
    ])
  )
  for (const plan of plans.toReversed()) {
    const own = all.get(plan) as Readers
    const { node } = plan
    const ignoresOrder = node.description?._tag === 'Count' || (own.ignoreOrder && passesOrderOn(plan))
    for (const parent of plan.parents) {
      const theirs = all.get(parent) as Readers
      theirs.count += isStored(node) ? 1 : own.count
      // The groups of a cogroup show the order of their values to anything but a join.
      theirs.ignoreOrder &&= ignoresOrder && (parent.node._tag !== 'Shuffle' || node.description?._tag === 'Join')
    }
  }
  return all
}

/** Whether a later job could tell if it had to compute this node again. */
export const isKept = ({ node, followsEffects, origin }: Plan, { isLast }: Pick<Surroundings, 'isLast'>): boolean =>
  !isLast && origin !== undefined && isRemembered(node) && (followsEffects || isCache(node))

const readAll = (
  nodes: ReadonlyArray<Node>,
  surroundings: Surroundings,
  environment: Environment
): ReadonlyArray<Plan> => {
  const plans = new Map<Node, Plan>()
  const planOf = (node: Node): Plan =>
    plans.get(node) ?? (plans.set(node, leafPlan(surroundings.leafOf(node) as Leaf)).get(node) as Plan)
  for (const node of nodes) {
    const parents = node.parents.map(planOf)
    const { reading, predicate } = readNode(node, inputType(parents), environment)
    // A cache is computed once, however often what follows it is.
    const followsEffects = reading.hasEffects || (!isCache(node) && parents.some((parent) => parent.followsEffects))
    const [type, size] = [resultType(reading, inputType(parents)), sizeOf(node, parents, surroundings)]
    plans.set(node, { node, origin: node, parents, reading, predicate, type, size, followsEffects })
  }
  return [...plans.values()]
}

/** `nodes` has parents before their readers, and no leaf. */
export const lift = (nodes: ReadonlyArray<Node>, surroundings: Surroundings): Plan => {
  const plans = introspecting((introspection) => {
    // What one function of the job changes, another must not take as fixed.
    for (let changing: Changes = new Set(surroundings.isStream ? [ANY_DATA] : []); ;) {
      const { seeksOnlyEffects } = surroundings
      const environment = {
        introspection,
        seeksOnlyEffects,
        changing,
        changed: new Set(changing),
        assumed: new Set<string | object>()
      }
      const all = readAll(nodes, surroundings, environment)
      if ([...environment.changed].every((one) => changing.has(one) || !environment.assumed.has(one))) return all
      changing = environment.changed
    }
  })
  const readers = readersOf(plans, surroundings.isLast)
  return fold<Plan, Plan>(plans[plans.length - 1], (plan, parents) => {
    const { count, ignoreOrder } = readers.get(plan) as Readers
    const { node } = plan
    const isShared = isStored(node) && (count > 1 || isKept(plan, surroundings) || surroundings.wasStored(node))
    return { ...plan, parents, ignoresOrder: ignoreOrder, isClosed: plan.isClosed === true || isShared }
  })
}
