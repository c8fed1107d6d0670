/** A source that is read on the driver may have no end, so whoever wants only its start takes it in micro-batches. */
import * as Action from '../../algebra/action.js'
import { fromNode, isNode, type Node, type MicroBatch, type RDD, toNode } from '../../algebra/node.js'

const LONGEST_BATCH = 65_536

/** Whether the elements that it gives are the same however its input is cut. */
const isElementwise = ({ _tag, description }: Node): boolean =>
  _tag === 'Map' ||
  _tag === 'FlatMap' ||
  _tag === 'Filter' ||
  description?._tag === 'Name' ||
  description?._tag === 'MapAsync'

/** The plan over the next elements of its source, or nothing at their end. `wanted` is a hint. */
export type NextMicroBatch<A> = (wanted: number) => Action.Action<RDD<A> | undefined>

/** For one pass over a plan. Nothing, unless it is a chain of elementwise steps over such a source. */
export const microBatchesOf = <A>(rdd: RDD<A>): NextMicroBatch<A> | undefined => {
  const steps: Array<Node> = []
  let source = toNode(rdd)
  for (; isNode(source) && source.parents.length === 1 && isElementwise(source); source = source.parents[0])
    steps.push(source)
  const portion = isNode(source) && source._tag === 'Source' ? source.portion : undefined
  if (portion === undefined) return undefined
  let read = 0
  const planOver = ({ node, length }: MicroBatch): RDD<A> | undefined => {
    read += length
    return length === 0
      ? undefined
      : fromNode(steps.reduceRight((parent, step) => ({ ...step, parents: [parent] }), node))
  }
  return (wanted) => Action.map(portion(read, Math.min(Math.max(wanted, read), LONGEST_BATCH)), planOver)
}
