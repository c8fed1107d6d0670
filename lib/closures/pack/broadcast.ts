import { types } from 'node:util'
import { BROADCAST_BYTES, encodeGraph, needsNode, type Node } from '../graph.js'
import type { OrderedGraph } from './build-graph.js'
import { bareNode } from './fields.js'

/** A large captured value. Its id is a digest of its bytes, so a value that has changed is another broadcast. */
export interface Broadcast {
  readonly id: string
  readonly bytes: Uint8Array
  /** The ids of the broadcasts that it may refer to. */
  readonly needs?: ReadonlyArray<string>
}

const BYTES_PER_SLOT = 8

const ownBytes = ({ form: { head, fields }, slots }: Node): number => {
  const cloned = head.kind === 'Clone' ? head.value : undefined
  let bytes = typeof cloned === 'string' ? cloned.length : types.isArrayBuffer(cloned) ? cloned.byteLength : 0
  for (const key of fields?.keys ?? []) bytes += key?.length ?? 0
  for (const slot of slots) bytes += BYTES_PER_SLOT + (typeof slot === 'string' && !needsNode(slot) ? slot.length : 0)
  return bytes
}

/** Such a node means one value in a worker, in however many graphs it is. */
const isUniversal = ({ form: { head, classId } }: Node): boolean =>
  head.kind === 'Reference' || head.kind === 'Broadcast' || head.kind === 'Symbol' || classId !== undefined

/** For each node, the numbers of the nodes that it refers to, but for universal ones. */
const childrenIn = ({ nodes, numberOf }: OrderedGraph): ((node: number) => Uint32Array) => {
  const starts = new Uint32Array(nodes.length + 1)
  const targets = new Uint32Array(nodes.reduce((sum, { slots }) => sum + slots.length, 0))
  let end = 0
  nodes.forEach(({ slots }, node) => {
    for (const slot of slots) {
      const target = needsNode(slot) ? numberOf(slot) : -1
      if (target >= 0 && !isUniversal(nodes[target])) targets[end++] = target
    }
    starts[node + 1] = end
  })
  return (node) => targets.subarray(starts[node], starts[node + 1])
}

/** Marks the nodes that lead to a function. They are made anew for each task, and so cannot be broadcast. */
const reachingCode = ({ nodes, values }: OrderedGraph, childrenOf: (node: number) => Uint32Array): Uint8Array => {
  const marks = Uint8Array.from(nodes, (node, at) =>
    Number(
      typeof values[at] === 'function' || node.form.head.kind === 'Cell' || isUniversal(node) || at === nodes.length - 1
    )
  )
  const spread = (node: number): boolean => {
    if (marks[node] === 1 || !childrenOf(node).some((child) => marks[child] === 1)) return false
    marks[node] = 1
    return true
  }
  // One sweep settles a tree. Cycles take more, and sweeping both ways keeps those few.
  for (let node = 0; node < nodes.length; node++) spread(node)
  for (let changed = true; changed;) {
    changed = false
    for (let node = nodes.length - 1; node >= 0; node--) changed = spread(node) || changed
    if (changed) for (let node = 0; node < nodes.length; node++) spread(node)
  }
  return marks
}

/** The smallest values that are large: a small object that holds a large table is not one of them. */
const largeNodes = (graph: OrderedGraph, childrenOf: (node: number) => Uint32Array): ReadonlyArray<number> => {
  const isCode = reachingCode(graph, childrenOf)
  const unclaimed = new Float64Array(graph.nodes.length)
  const heavy: Array<number> = []
  graph.nodes.forEach((node, at) => {
    if (isCode[at] === 1) return
    let bytes = ownBytes(node)
    for (const child of childrenOf(at)) {
      bytes += unclaimed[child]
      unclaimed[child] = 0
    }
    if (bytes >= BROADCAST_BYTES) heavy.push(at)
    else unclaimed[at] = bytes
  })
  return heavy
}

/** The nodes of each broadcast. Large values that share an object go together, so that it stays one object. */
const clusters = (graph: OrderedGraph): ReadonlyArray<ReadonlyArray<number>> => {
  const childrenOf = childrenIn(graph)
  const leaders = new Int32Array(graph.nodes.length).fill(-1)
  const leaderOf = (node: number): number => {
    let at = node
    while (leaders[at] !== at) at = leaders[at] = leaders[leaders[at]]
    return at
  }
  for (const root of largeNodes(graph, childrenOf).toReversed()) {
    if (leaders[root] >= 0) continue
    leaders[root] = root
    for (const stack = [root]; stack.length > 0;) {
      for (const child of childrenOf(stack.pop() as number)) {
        if (leaders[child] < 0) stack.push(child)
        leaders[leaders[child] < 0 ? child : leaderOf(child)] = root
      }
    }
  }
  const members = new Map<number, Array<number>>()
  leaders.forEach((leader, node) => {
    if (leader < 0) return
    const cluster = members.get(leaderOf(node)) ?? []
    members.set(leaderOf(node), cluster)
    cluster.push(node)
  })
  return [...members.values()]
}

const encodeCluster = (
  { nodes, numberOf }: OrderedGraph,
  cluster: ReadonlyArray<number>,
  places: Uint32Array
): Broadcast => {
  const own = cluster.map((node) => nodes[node])
  const universal = new Map<number, number>()
  for (const { slots } of own.slice()) {
    for (const slot of slots) {
      const node = needsNode(slot) ? numberOf(slot) : -1
      if (node < 0 || !isUniversal(nodes[node]) || universal.has(node)) continue
      const { classId: id } = nodes[node].form
      const prototype =
        id === undefined ? nodes[node] : bareNode({ kind: 'Class', id, isConstructor: typeof slot === 'function' })
      universal.set(node, own.push(prototype) - 1)
    }
  }
  const bytes = encodeGraph(own, (value) => universal.get(numberOf(value)) ?? places[numberOf(value)])
  return { id: process.getBuiltinModule('node:crypto').createHash('sha256').update(bytes).digest('hex'), bytes }
}

/** A closure's bytes, and the broadcasts that they refer to. */
export interface Encoded {
  readonly bytes: Uint8Array
  readonly broadcasts: ReadonlyArray<Broadcast>
  /** For a value in one of the broadcasts, the node that refers to it. */
  readonly broadcastNodeOf: (value: unknown) => Node | undefined
}

/** The broadcasts of earlier closures that a graph refers to, each with all that it may refer to in turn. */
const reusedIn = ({ nodes }: OrderedGraph, earlier: ReadonlyArray<Encoded>): ReadonlyArray<Broadcast> => {
  const ids = new Set(nodes.flatMap(({ form: { head } }) => (head.kind === 'Broadcast' ? [head.id] : [])))
  const all = earlier.flatMap(({ broadcasts }) => broadcasts)
  for (const id of ids) for (const needed of all.find((one) => one.id === id)?.needs ?? []) ids.add(needed)
  return [...new Set(all)].filter(({ id }) => ids.has(id))
}

/** Encodes a closure's graph, with its large data set apart. `earlier` are the closures packed at the same moment. */
export const encodeWithBroadcasts = (graph: OrderedGraph, earlier: ReadonlyArray<Encoded>): Encoded => {
  const { nodes, numberOf } = graph
  const isSmall = nodes.reduce((sum, node) => sum + ownBytes(node), 0) < BROADCAST_BYTES
  const apart = isSmall ? [] : clusters(graph)
  const places = new Uint32Array(nodes.length)
  const owners = new Int32Array(nodes.length).fill(-1)
  const reused = earlier.length === 0 ? [] : reusedIn(graph, earlier)
  const taken = new Set(reused.map(({ id }) => id))
  const broadcasts = apart.map((cluster, owner) => {
    cluster.forEach((node, place) => {
      places[node] = place
      owners[node] = owner
    })
    const { id, bytes } = encodeCluster(graph, cluster, places)
    // Two values that are equal are still two.
    let copy = 1
    while (taken.has(`${id}-${copy}`)) copy++
    taken.add(`${id}-${copy}`)
    return { id: `${id}-${copy}`, bytes, needs: reused.map((needed) => needed.id) }
  })
  const nodeFor = (node: number): Node =>
    bareNode({ kind: 'Broadcast', id: broadcasts[owners[node]].id, index: places[node] })
  const kept: Array<Node> = []
  const numbers = new Int32Array(nodes.length).fill(-1)
  const targets = nodes.flatMap(({ slots }, node) => (owners[node] < 0 ? slots.filter(needsNode).map(numberOf) : []))
  for (const node of targets) {
    if (owners[node] < 0 || numbers[node] >= 0) continue
    numbers[node] = kept.push(nodeFor(node)) - 1
  }
  nodes.forEach((node, at) => {
    if (owners[at] < 0) numbers[at] = kept.push(node) - 1
  })
  return {
    bytes: encodeGraph(kept, (value) => numbers[numberOf(value)]),
    broadcasts: [...reused, ...broadcasts],
    broadcastNodeOf: (value) =>
      broadcasts.length > 0 && owners[numberOf(value)] >= 0 ? nodeFor(numberOf(value)) : undefined
  }
}
