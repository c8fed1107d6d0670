/** Placement without a run: no file is listed, no job is computed and no user function is called. */
import * as E from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import { inspect } from '../algebra/action.js'
import { openSession, runSync } from '../algebra/driver.js'
import { parentsFirst } from '../algebra/fold.js'
import type { Host } from '../algebra/host.js'
import { fromNode, type Node } from '../algebra/node.js'
import { make } from '../algebra/partitioner.js'
import type { Placed, Session } from '../algebra/placement.js'

const refuse = (): never => {
  throw new Error('Only a run can tell')
}

const closedHost = (cores: number): Host => ({
  cores,
  get fileSystem() {
    return refuse()
  },
  get processes() {
    return refuse()
  }
})

/** Stands in for a node that only a run can place: a file, a sort, `zipWithIndex`, or one with a bad argument. */
const guessed = (node: Node, parents: ReadonlyArray<Placed>, partitions: number): Placed => {
  const layout = { parents, partitions, partitioner: O.none }
  if (node._tag === 'Shuffle') {
    const target = make(partitions, () => 0)
    return { ...node, ...layout, partitioner: O.some(target), target, moves: parents.map(() => true) }
  }
  const standIn = { _tag: 'Union', operator: node.operator, aligned: false, ...layout } as const
  return node._tag === 'MapPartitions' ? { ...standIn, partitions: parents[0].partitions } : standIn
}

/** Places plans under one assumption about the counts that only a run can tell. */
class Scenario {
  private readonly session: Session
  /** Why a run would refuse a node. */
  readonly problems = new Map<Node, string>()
  readonly nodes = new Map<Placed, Node>()

  constructor(private readonly guess: () => number) {
    this.session = openSession(closedHost(guess()), {}, true)
  }

  placed(node: Node): Placed {
    return this.session.placed.get(node) as Placed
  }

  place(root: Node): Placed {
    const { session } = this
    for (const node of parentsFirst(root, (known) => session.placed.has(known))) {
      const outcome = runSync(inspect(fromNode(node)), session, refuse)
      if (E.isLeft(outcome)) {
        if (outcome.left._tag === 'InvalidArgument') this.problems.set(node, outcome.left.message)
        const parents = node.parents.map((parent) => this.placed(parent))
        session.placed.set(node, guessed(node, parents, this.guess()))
      }
      this.nodes.set(this.placed(node), node)
    }
    return this.placed(root)
  }
}

/** Two scenarios that differ in every unknown count. What they agree on does not depend on those counts. */
export const scenarios = (): { readonly alike: Scenario; readonly unlike: Scenario } => {
  let guesses = 0
  return { alike: new Scenario(() => 1), unlike: new Scenario(() => 11 + (guesses++ % 31)) }
}
