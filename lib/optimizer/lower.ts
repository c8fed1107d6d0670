/** From a plan back to nodes. A node that no rule has touched stays the very same, and so keeps its placement. */
import { fold } from '../algebra/fold.js'
import type { Node } from '../algebra/node.js'
import type { RowFilter, Scan } from '../algebra/scan.js'
import { groupedBy } from '../support/groups.js'
import { testOf } from './evaluate.js'
import { allOf } from './logic.js'
import type { Plan, Request } from './plan.js'
import { proofOf } from './proof.js'
import { input, pathsOf, substituted, type Term } from './term.js'

const fieldsOf = (term: Term): ReadonlyArray<string> => [...new Set(pathsOf(term).map(([field]) => field))].sort()

/** Predicates on the same fields stay together and in order, since one may keep the next from throwing. */
const rowFilters = (predicates: ReadonlyArray<Term>): ReadonlyArray<RowFilter> => {
  const groups = groupedBy(predicates, (term) => JSON.stringify(fieldsOf(term)))
  return [...groups.values()].map((terms) => {
    const fields = fieldsOf(terms[0])
    const byPosition = terms.map(
      (term) => substituted(term, ([field, ...rest]) => input(String(fields.indexOf(field)), ...rest)) as Term
    )
    return { fields, test: testOf(allOf(byPosition), fields.length) }
  })
}

/** The splits of a source that has been placed. */
export type SplitsOf = (source: Node) => ReadonlyArray<unknown>

const scanning = (
  node: Node,
  { predicates, condition, projection = 'whole', whole }: Request,
  splitsOf: SplitsOf
): Node => {
  const scan = node.description as Required<Scan>
  const filters = rowFilters(predicates)
  const isRead = (field: string): boolean =>
    projection === 'whole' || projection.has(field) || filters.some(({ fields }) => fields.includes(field))
  const description = { ...scan, fields: (node.description as Scan).fields?.filter(isRead), whole }
  const all = splitsOf(node)
  if (projection === 'whole' && filters.length === 0) return { ...node, description, list: () => all } as Node
  const { splits, read } = scan.narrowed({ projection, filters, condition })
  return { ...(node as Node & { readonly _tag: 'Source' }), description, read, list: (context) => splits(all, context) }
}

export const withParents = (node: Node, parents: ReadonlyArray<Node>): Node =>
  parents.every((parent, i) => parent === node.parents[i]) ? node : { ...node, parents }

/** The node of each plan under the root. */
export const lower = (root: Plan, splitsOf: SplitsOf): ReadonlyMap<Plan, Node> => {
  const nodes = new Map<Plan, Node>()
  fold<Plan, Node>(
    root,
    (plan, parents) => {
      if (plan.request !== undefined) return scanning(plan.node, plan.request, splitsOf)
      const node = withParents(plan.node, parents)
      return node === plan.node ? node : { ...node, proof: proofOf(plan) }
    },
    nodes
  )
  return nodes
}
