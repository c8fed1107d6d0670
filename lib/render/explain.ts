/** Lineage and stages, read from a plan that has not run. */
import { type Action, isStep, type Step } from '../algebra/action.js'
import { padded, printable, widest } from '../support/columns.js'
import { describe } from '../support/describe.js'
import { isNode, type Node, type RDD } from '../algebra/node.js'
import { counted } from '../support/words.js'
import { type OperatorCall, outline, type ShuffleNode, stagesOf } from '../trace/outline.js'
import { scenarios } from './predicted-layout.js'
import { indented, type Lines, numbered, ofInputs } from './phrases.js'

const gatherings = {
  Move: 'moves every record',
  Sort: 'moves every record, then sorts',
  Group: 'moves every record, then groups',
  CoGroup: 'moves every record',
  Combine: 'combines in each partition first'
}

/** Describes the RDDs of one program. Each is listed once, and keeps its number. */
class Explainer {
  private readonly worlds = scenarios()
  private readonly ids = new Map<unknown, number>()
  private stages = 0

  lineage(root: Node): Lines {
    this.worlds.alike.place(root)
    const plan = this.worlds.unlike.place(root)
    const { calls } = outline(plan, (node) => this.ids.has(node))
    const stages = stagesOf(calls.filter(({ node }) => !this.ids.has(node)))
    if (stages.length === 0) return [`on #${this.ids.get(plan) as number}, above`]
    for (const { node } of stages.flat()) this.ids.set(node, this.ids.size + 1)
    const width = widest(stages.flat().map((call) => this.name(call)))
    return stages.flatMap((stage) => [
      `Stage ${++this.stages}`,
      ...stage.map((call) => `  ${padded(this.name(call), width)}  ${this.facts(call).join('; ')}`.trimEnd())
    ])
  }

  private idOf({ node }: OperatorCall): number {
    return this.ids.get(node) as number
  }

  private name(call: OperatorCall): string {
    const { name, detail } = call.node.operator
    const id = this.idOf(call)
    const inputs = call.parents.map((parent) => this.idOf(parent))
    return numbered(id, name, detail) + ofInputs(id, inputs)
  }

  private facts(call: OperatorCall): Lines {
    const { alike, unlike } = this.worlds
    const nodeOf = (placed: OperatorCall['node']): Node => unlike.nodes.get(placed) as Node
    const problem = [call.node, call.shuffle ?? call.node]
      .map(nodeOf)
      .flatMap((node) =>
        alike.problems.get(node) === unlike.problems.get(node) ? (alike.problems.get(node) ?? []) : []
      )
      .at(0)
    if (problem !== undefined) return [`will fail with "${printable(problem)}"`]
    const { partitions } = call.node
    const size = alike.placed(nodeOf(call.node)).partitions === partitions ? [counted(partitions, 'partition')] : []
    if (call.shuffle === undefined) return size
    const { moves, gather } = call.shuffle
    const other = alike.placed(nodeOf(call.shuffle)) as ShuffleNode
    const sides = call.parents.map((parent, side) => {
      const shuffle = `shuffle of #${this.idOf(parent)}`
      if (moves[side] !== other.moves[side]) return `${shuffle}, unless the partition counts turn out to match`
      return moves[side] ? `${shuffle}: ${gatherings[gather._tag]}` : `no ${shuffle}: already partitioned`
    })
    return [...size, ...sides]
  }
}

const sectionsOf = (action: Step, explainer: Explainer): Lines => {
  const sections: Array<string> = []
  const section = (title: string, node: Node): string =>
    [printable(title), ...indented(explainer.lineage(node))].join('\n')
  const pending: Array<Step | string> = [action]
  for (let step = pending.pop(); step !== undefined; step = pending.pop()) {
    if (typeof step === 'string') {
      if (sections.at(-1) !== step) sections.push(step)
    } else if (step._tag === 'Named' || step._tag === 'Job') sections.push(section(step.operator.name, step.node))
    else if (step._tag === 'Fail') sections.push(`Fails with "${printable(step.error.message)}"`)
    else if (step._tag === 'Then') pending.push(step.first)
    else if (step._tag === 'Bind')
      pending.push('Then a bind: what follows cannot be known without running.', step.first)
    else if (step._tag === 'Recover')
      pending.push('On failure, orElse: it cannot be known without running.', step.first)
    else if (step._tag === 'All') for (const next of step.steps.toReversed()) pending.push(next)
  }
  return sections.length === 0 ? ['No job.'] : sections
}

/**
 * The lineage and stage boundaries of an RDD or an action, as text. It runs nothing, so it leaves out the partition
 * counts that depend on files, data or cores, and it cannot see past a bind. It assumes no `defaultParallelism`.
 */
export const explain = (plan: RDD<unknown> | Action<unknown>): string => {
  const given: unknown = plan
  if (isNode(given)) return new Explainer().lineage(given).join('\n')
  if (isStep(given)) return sectionsOf(given, new Explainer()).join('\n\n')
  throw new TypeError(`Plan.explain expected an RDD or an Action, but got ${describe(given)}.`)
}
