/** A plan as its author sees it: one step for each call of an operator, and stages between the shuffles. */
import { parentsFirst } from '../algebra/fold.js'
import type { Placed } from '../algebra/placement.js'

export type ShuffleNode = Extract<Placed, { readonly _tag: 'Shuffle' }>

/** The nodes that one call of an operator made. */
export interface OperatorCall {
  /** The node that gives its result. */
  readonly node: Placed
  readonly shuffle: ShuffleNode | undefined
  /** With a shuffle, there is one for each of the shuffle's parents. */
  readonly parents: ReadonlyArray<OperatorCall>
}

export interface Outline {
  /** Parents first. */
  readonly calls: ReadonlyArray<OperatorCall>
  readonly callOf: (node: Placed) => OperatorCall
}

const reachable = (plan: Placed, parentsOf: (node: Placed) => ReadonlyArray<Placed>): ReadonlyArray<Placed> => {
  const wanted = new Set([plan])
  for (const node of wanted) for (const parent of parentsOf(node)) wanted.add(parent)
  return parentsFirst(plan, (node) => !wanted.has(node))
}

/** The nodes whose results another operator reads. A call with several shuffles is cut before each further one. */
const resultsAmong = (nodes: ReadonlyArray<Placed>): ReadonlySet<Placed> => {
  const results = new Set(nodes.slice(-1))
  const shuffled = new Set<Placed>()
  for (const node of nodes) {
    if (node._tag === 'Shuffle') shuffled.add(node)
    for (const parent of node.parents) {
      if (parent.operator !== node.operator || (node._tag === 'Shuffle' && shuffled.has(parent))) results.add(parent)
      else if (shuffled.has(parent)) shuffled.add(node)
    }
  }
  return results
}

/** Outlines a plan. It does not look behind nodes whose results are `stored`. */
export const outline = (plan: Placed, isStored: (node: Placed) => boolean = () => false): Outline => {
  const parentsOf = (node: Placed): ReadonlyArray<Placed> => (isStored(node) ? [] : node.parents)
  const nodes = reachable(plan, parentsOf)
  const results = resultsAmong(nodes)
  const owners = new Map<Placed, OperatorCall>()
  const calls: Array<OperatorCall> = []
  const callOf = (result: Placed): OperatorCall => {
    const known = owners.get(result)
    if (known !== undefined) return known
    const members: Array<Placed> = []
    const inputs = (node: Placed): ReadonlyArray<OperatorCall> => {
      members.push(node)
      return parentsOf(node).flatMap((parent) => (results.has(parent) ? [callOf(parent)] : inputs(parent)))
    }
    const parents = inputs(result)
    const call = { node: result, parents, shuffle: members.find((member) => member._tag === 'Shuffle') }
    for (const member of members) owners.set(member, call)
    calls.push(call)
    return call
  }
  for (const node of nodes) if (results.has(node)) callOf(node)
  return { calls, callOf }
}

/** Cuts calls, given parents first, into stages, in an order in which they can run. */
export const stagesOf = (calls: ReadonlyArray<OperatorCall>): ReadonlyArray<ReadonlyArray<OperatorCall>> => {
  const waiting = new Set(calls)
  const ends = calls.flatMap(({ parents, shuffle }) => parents.filter((_, side) => shuffle?.moves[side]))
  return [...ends, ...calls.slice(-1)]
    .map((end) => {
      const stage = parentsFirst(end, (call) => !waiting.has(call))
      for (const call of stage) waiting.delete(call)
      return stage
    })
    .filter((stage) => stage.length > 0)
}
