/** Turns the notes of a job into its part of the trace. */
import * as O from 'fp-ts/lib/Option.js'
import type { Operator } from '../../algebra/node.js'
import type { Partitioner } from '../../algebra/partitioner.js'
import type { Placed } from '../../algebra/placement.js'
import { getOrInsert } from '../../support/once.js'
import { codeOf } from '../../trace/code.js'
import { type OperatorCall, type ShuffleNode, stagesOf } from '../../trace/outline.js'
import { show } from '../../trace/show.js'
import type { Code, Failure, Job, Outbox, Partition, Partitioning, Shuffle, Side, Step } from '../../trace/trace.js'
import { DriverLog } from './driver-log.js'
import type { JobLog, OutboxLog, PartitionLog } from './logs.js'
import type { Fault } from './streams.js'

type IdOf = (call: OperatorCall) => number | undefined

const times = <A>(length: number, make: (index: number) => A): ReadonlyArray<A> =>
  Array.from({ length }, (_, index) => make(index))

const partitioning = (partitioner: Partitioner): Partitioning => {
  const { partitions } = partitioner
  return partitioner._tag === 'Range'
    ? { _tag: 'Range', partitions, bounds: partitioner.bounds.map(show), ascending: partitioner.ascending }
    : { _tag: partitioner._tag, partitions }
}

const unread: Partition = { status: 'unread', count: 0, records: [], computations: 0, cacheHits: 0, reads: [] }

const partitionOf = (log: PartitionLog | undefined, idOf: IdOf): Partition => {
  if (log === undefined) return unread
  const { count, records, kept, hits, openings, status, sampled } = log
  return {
    status: kept !== undefined && hits === openings && status !== 'failed' ? kept : status,
    count,
    records,
    computations: openings - hits,
    cacheHits: kept === 'cached' ? hits : 0,
    reads: Array.from(log.reads, ({ call, index }) => ({ step: idOf(call) as number, partition: index })),
    ...(sampled !== undefined && { sampled })
  }
}

const outboxOf = (log: OutboxLog | undefined): Outbox => ({
  read: log?.read ?? 0,
  count: log?.count ?? 0,
  records: log?.records ?? [],
  destinations: Array.from(log?.destinations ?? [], ([partition, count]) => ({ partition, count })).sort(
    (a, b) => a.partition - b.partition
  )
})

/** The nodes between a shuffle and the result of the step before it, and that result. */
const pathTo = (shuffle: ShuffleNode, source: Placed, result: Placed | undefined): readonly [Array<Placed>, Placed] => {
  const between: Array<Placed> = []
  let at = source
  for (; at !== result && at.operator === shuffle.operator && at.parents.length > 0; at = at.parents[0])
    between.push(at)
  return [between, at]
}

const shuffleOf = (
  call: OperatorCall,
  node: ShuffleNode,
  log: JobLog,
  stepOf: (node: Placed) => number | undefined
): Shuffle => {
  const { outboxes, keys } = log.shuffle(node)
  const sides = node.parents.flatMap((source, parent): ReadonlyArray<Side> => {
    const [between, result] = pathTo(node, source, call.parents.at(parent)?.node)
    const input = outboxes[parent].size === 0 ? undefined : stepOf(result)
    if (input === undefined) return []
    return [
      {
        parent,
        input,
        skipped: !node.moves[parent],
        rekeyed: between.some(({ _tag }) => _tag !== 'Cache'),
        outboxes: times(source.partitions, (from) => outboxOf(outboxes[parent].get(from)))
      }
    ]
  })
  const arrived = new Array<number>(node.partitions).fill(0)
  for (const side of sides)
    for (const { destinations } of side.outboxes)
      for (const { partition, count } of destinations) arrived[partition] += count
  return {
    gather: node.gather._tag,
    partitioner: partitioning(node.target),
    sides,
    inboxes: arrived.map((count, partition) => ({ count, keys: O.fromNullable(keys.get(partition)) }))
  }
}

const failureOf = ({ stream, failure }: Fault, step: number): Failure => ({
  message: failure.message,
  step,
  partition: stream.partition,
  record: stream.current === undefined ? O.none : O.some(show(stream.current.value))
})

/** Numbers the jobs, stages, steps and RDDs of one run. */
export class Reporter {
  private readonly reports: Array<{ readonly job: Job; readonly driver: DriverLog | undefined }> = []
  private stages = 0
  private steps = 0
  /** The latest step of each RDD. A sort keeps its input from the job that samples it, and so reads a step of that. */
  private readonly latest = new Map<Placed, number>()
  private readonly rdds = new Map<Placed, number>()
  private readonly codes = new Map<Operator, Code>()

  /** The driver's part of the latest job. */
  get driver(): DriverLog | undefined {
    return this.reports.at(-1)?.driver
  }

  jobs(): ReadonlyArray<Job> {
    return this.reports.map(({ job, driver }) => (driver === undefined ? job : { ...job, driver: driver.report() }))
  }

  /** Takes the text of the arguments before the job can change them. */
  begin(operator: Operator, { outline }: JobLog): void {
    for (const each of [operator, ...outline.calls.map(({ node }) => node.operator)])
      getOrInsert(this.codes, each, () => codeOf(each))
  }

  report(operator: Operator, log: JobLog, fault: Fault | undefined): void {
    const stages = stagesOf(log.outline.calls.filter((call) => log.partitions.has(call)))
    const ids = new Map(stages.flat().map((call) => [call, ++this.steps]))
    for (const [{ node }, id] of ids) this.latest.set(node, id)
    const job: Job = {
      id: this.reports.length + 1,
      operator: operator.name,
      code: this.codes.get(operator),
      stages: stages.map((calls) => ({ id: ++this.stages, steps: calls.map((call) => this.step(call, log, ids)) })),
      failure:
        fault === undefined
          ? O.none
          : O.some(failureOf(fault, ids.get(log.outline.callOf(fault.stream.node)) as number))
    }
    this.reports.push({ job, driver: fault === undefined ? new DriverLog(operator, log.recorder) : undefined })
  }

  private step(call: OperatorCall, log: JobLog, ids: ReadonlyMap<OperatorCall, number>): Step {
    const { node } = call
    const idOf: IdOf = (other) => ids.get(other)
    const partitions = times(node.partitions, (index) => partitionOf(log.partitions.get(call)?.get(index), idOf))
    const shuffle =
      call.shuffle === undefined ? undefined : shuffleOf(call, call.shuffle, log, (input) => this.latest.get(input))
    const read = new Set(partitions.flatMap(({ reads }) => reads.map(({ step }) => step)))
    return {
      id: ids.get(call) as number,
      rdd: getOrInsert(this.rdds, node, () => this.rdds.size + 1),
      operator: node.operator.name,
      detail: O.fromNullable(node.operator.detail),
      inputs:
        shuffle?.sides.map(({ input }) => input) ??
        call.parents.flatMap((parent) => idOf(parent) ?? []).filter((id) => read.has(id)),
      partitioner: O.map(partitioning)(node.partitioner),
      partitions,
      shuffle: O.fromNullable(shuffle),
      code: this.codes.get(node.operator),
      calls: log.calls(node),
      impurities: log.impurities.get(call) ?? []
    }
  }
}
