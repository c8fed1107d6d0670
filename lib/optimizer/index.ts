/**
 * Rewrites the plan of each job, and places it. It works before placement, since placing a sort already runs a job. No
 * rule changes a number of partitions or a partitioner that the job could see.
 */
import * as Action from '../algebra/action.js'
import type { Optimizer, Purpose, Rewrite } from '../algebra/driver.js'
import { parentsFirst } from '../algebra/fold.js'
import { fromNode, isNode, type Node, toNode } from '../algebra/node.js'
import { isPlaced, place, type Placed } from '../algebra/placement.js'
import type { Session } from '../algebra/session.js'
import { concatAll } from '../support/runs.js'
import { covers, type Demand, isWhole } from './analysis/demand.js'
import { UNKNOWN } from './analysis/type.js'
import { withDemands } from './demands.js'
import { isKept, type Leaf, leafPlan, lift } from './lift.js'
import { lower, type SplitsOf, withParents } from './lower.js'
import { isCache, isRemembered, type Plan } from './plan.js'
import { allRules, descents, fieldRules, rowRules, type RuleName } from './rules/index.js'
import { Mover, type Rule } from './rules/rule.js'

/** A longer plan is run as it was written. */
const MOST_NODES = 400

/** What a job made of a shuffle or a cache. */
interface Variant {
  /** Nothing, if a filter of that job has entered it. */
  readonly leaf?: Leaf
  /** What it holds, unless that is everything. */
  readonly demand?: Demand
}

const unread = (node: Node): Leaf => ({ node, type: UNKNOWN, size: Infinity, followsEffects: !isCache(node) })

const combines = (node: Node): boolean => node._tag === 'Shuffle' && node.gather._tag === 'Combine'

/** Any other plan is spared the reading of its functions. */
const mayGain = (node: Node): boolean =>
  node.description?._tag === 'Scan'
    ? node.description.narrowed !== undefined
    : node._tag === 'Shuffle' && !combines(node)

/** Each after those of the joins that it depends on, and of those that filter its side. */
const inOrderOfKeys = (root: Plan): ReadonlyArray<Plan> => {
  const plans = new Set<Plan>()
  const visit = (plan: Plan): void => {
    if (plans.has(plan)) return
    for (const parent of plan.firstSide === 1 ? plan.parents.toReversed() : plan.parents) visit(parent)
    plans.add(plan)
  }
  visit(root)
  return [...plans]
}

/** Each rule once for each operator. */
const rewritesIn = (plans: ReadonlyArray<Plan>): ReadonlyArray<Rewrite> => {
  const all = plans.flatMap(({ rewrites = [] }) => rewrites)
  return [...new Map(all.map((rewrite) => [`${rewrite.rule} ${rewrite.operator.id}`, rewrite])).values()]
}

/** Lasts for one run, or for one `withContext` block. */
class SessionOptimizer implements Optimizer {
  private readonly variants = new WeakMap<Node, Variant>()
  private readonly rewrites = new WeakMap<Placed, ReadonlyArray<Rewrite>>()

  constructor(private readonly rules: ReadonlyArray<RuleName>) {}

  rewritesOf(plan: Placed): ReadonlyArray<Rewrite> {
    return this.rewrites.get(plan) ?? []
  }

  variantOf(node: Node): Node {
    return this.variants.get(node)?.leaf?.node ?? node
  }

  place(root: Node, session: Session, purpose: Purpose | undefined): Action.Action<Placed> {
    if (!isNode(root)) return place(root, session)
    const scans = this.nodesUnder(root).filter(({ description }) => description?._tag === 'Scan')
    // Their sizes are needed, and every variant of a scan has to read the files that were listed first.
    return Action.flatMap(Action.all(scans.map((scan) => place(scan, session))), () => {
      const nodes = this.nodesUnder(root)
      const isWorthIt = purpose !== undefined && nodes.length <= MOST_NODES && nodes.some(mayGain)
      return isWorthIt ? this.optimized(nodes, session, purpose) : place(this.asWritten(root, nodes), session)
    })
  }

  private leafOf(node: Node): Leaf | undefined {
    const variant = this.variants.get(node)
    return isPlaced(node) ? unread(node) : variant?.demand === undefined ? variant?.leaf : undefined
  }

  private nodesUnder(root: Node): ReadonlyArray<Node> {
    return parentsFirst(root, (node) => this.leafOf(node) !== undefined)
  }

  private asWritten(root: Node, nodes: ReadonlyArray<Node>): Node {
    const made = new Map<Node, Node>()
    const nodeOf = (node: Node): Node => made.get(node) ?? (this.leafOf(node) as Leaf).node
    for (const node of nodes) {
      const own = withParents(node, node.parents.map(nodeOf))
      made.set(node, own)
      // A loop that adds a few nodes in each round must not walk all the earlier ones.
      if (isRemembered(node) || nodes.length > MOST_NODES) this.variants.set(node, { leaf: unread(own) })
    }
    return nodeOf(root)
  }

  private optimized(nodes: ReadonlyArray<Node>, session: Session, given: Purpose): Action.Action<Placed> {
    // A broadcast is computed by a job of its own, which may share nodes with this one.
    const purpose = {
      ...given,
      isLast: given.isLast && !nodes.some(({ description }) => description?._tag === 'BroadcastJoin')
    }
    const splitsOf: SplitsOf = (source) => (session.placed.get(source) as Placed & { readonly _tag: 'Source' }).splits
    const written = lift(nodes, {
      isLast: purpose.isLast,
      isStream: purpose.isStream === true,
      leafOf: (node) => this.leafOf(node),
      wasStored: (node) => this.variants.has(node),
      bytesOf: (node) =>
        (node.description?._tag === 'Scan' ? node.description.bytesOf?.(splitsOf(node)) : undefined) ?? Infinity
    })
    const root = this.rewrite(written, purpose)
    const lowered = lower(root, splitsOf)
    for (const [plan, node] of lowered) this.remember(plan, node)
    const preparations = inOrderOfKeys(root).flatMap((plan) => {
      const { preparation, node } = plan
      if (preparation === undefined || purpose.limit <= 0) return []
      const job = toNode(preparation.job(fromNode(lowered.get(plan) as Node)))
      const results = Action.flatMap(place(job, session), (placed) => Action.job(node.operator, fromNode(placed)))
      // The job itself meets the same failure, if it needs those rows.
      return Action.recover(
        Action.map(results, (parts) => preparation.finish(concatAll(parts))),
        () => Action.unlessCancelled
      )
    })
    const placing = Action.flatMap(Action.all(preparations), () => place(lowered.get(root) as Node, session))
    return Action.map(placing, (placed) => (this.rewrites.set(placed, rewritesIn([...lowered.keys()])), placed))
  }

  private rewrite(written: Plan, { operator, limit, isLast }: Purpose): Plan {
    const chosen = <A>(rules: Readonly<Record<string, A>>): ReadonlyArray<readonly [string, A]> =>
      Object.entries(rules).filter(
        ([name]) => this.rules.includes(name as RuleName) || !allRules.includes(name as RuleName)
      )
    const job: Parameters<Rule>[1] = { limit, moverFor: (filter) => new Mover(chosen(descents), filter) }
    const applied = (rules: Readonly<Record<string, Rule>>, start: Plan): Plan =>
      chosen(rules).reduce((plan, [, rule]) => rule(plan, job), start)
    const demanded = withDemands(
      applied(rowRules, written),
      { reason: 'is in the result', operator },
      (plan, demand) => {
        const earlier = plan.origin && this.variants.get(plan.origin)
        if (earlier?.leaf && earlier.demand && covers(earlier.demand, demand))
          return { ...leafPlan(earlier.leaf), demand }
        const mustHoldAll = isKept(plan, { isLast }) || (earlier !== undefined && !isLast)
        return {
          ...plan,
          demand: mustHoldAll ? { reason: 'is kept for later jobs', operator: plan.node.operator } : demand
        }
      }
    )
    return applied(fieldRules, demanded)
  }

  private remember({ origin, demand, isEntered, type, size, followsEffects }: Plan, node: Node): void {
    if (origin === undefined || !isRemembered(origin)) return
    const holdsAll = demand === undefined || isWhole(demand) || combines(origin)
    this.variants.set(
      origin,
      isEntered === true ? {} : { leaf: { node, type, size, followsEffects }, demand: holdsAll ? undefined : demand }
    )
  }
}

/** Whether a program could tell if a node were computed again, from the caches before it. */
export const mayHaveEffects = (root: Node): boolean => {
  const nodes = parentsFirst(root, () => false)
  if (nodes.length > MOST_NODES) return true
  const surroundings = {
    isLast: false,
    isStream: false,
    seeksOnlyEffects: true,
    leafOf: unread,
    wasStored: () => true,
    bytesOf: () => Infinity
  }
  return lift(nodes, surroundings).followsEffects
}

/** Nothing, for a run that is not to be optimised. */
export const openOptimizer = (
  { optimize = true }: { readonly optimize?: boolean },
  rules = allRules
): Optimizer | undefined => (optimize ? new SessionOptimizer(rules) : undefined)
