/** Notes what the driver does with the results of a job. */
import * as O from 'fp-ts/lib/Option.js'
import { showWithin } from '../../algebra/literal.js'
import { isNode, type Operator } from '../../algebra/node.js'
import type { Placed } from '../../algebra/placement.js'
import { show } from '../../trace/show.js'
import type { Driver } from '../../trace/trace.js'
import { watchedMerge } from './calls.js'
import type { CallLog, Recorder } from './logs.js'

const LONGEST_RESULT = 300

/** A job that no action asked for ends with the placed node that needed it. */
const findingsOf = (node: Placed): Partial<Driver> | undefined => {
  if (node._tag === 'MapPartitions' && node.description?._tag === 'Number' && node.description.counts === true)
    return { result: show(node.prepared) }
  return node._tag === 'Shuffle' && node.target._tag === 'Range' ? { bounds: node.target.bounds.map(show) } : undefined
}

export class DriverLog {
  private readonly merges: CallLog = { count: 0, first: [] }
  private zero: Partial<Driver> = {}
  private outcome: Partial<Driver> | undefined

  constructor(
    private readonly operator: Operator,
    private readonly recorder: Recorder
  ) {}

  merging<B>(merge: (left: B, right: B) => B, zero: O.Option<B>): (left: B, right: B) => B {
    // An action that needed no job can merge after this job's action has finished.
    if (this.outcome !== undefined) return merge
    if (O.isSome(zero)) this.zero = { zero: show(zero.value) }
    return watchedMerge(this.recorder, this.operator, merge, this.merges)
  }

  finished(operator: Operator, value: unknown): void {
    if (operator !== this.operator) return
    this.outcome ??=
      isNode(value) && 'partitioner' in value
        ? findingsOf(value as unknown as Placed)
        : { result: showWithin(LONGEST_RESULT)(value) }
  }

  report(): Driver {
    const { count, first } = this.merges
    return { ...this.zero, merges: { count, first }, ...this.outcome }
  }
}
