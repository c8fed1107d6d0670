/** What a run did, as plain frozen data. Values are kept as text, so nothing that happens later can change it. */
import type { Option } from 'fp-ts/lib/Option.js'

/** One run of an action. */
export interface Trace {
  readonly jobs: ReadonlyArray<Job>
  /** The text of the run's answer, cut off with `…` if it is long. A failed run has none. */
  readonly result: Option<string>
  /** The message of the error that ended the run, whether it came from a job or from the driver. */
  readonly error: Option<string>
}

/** One request for partitions. An action makes one or more, and so do `sortBy` and `zipWithIndex`. */
export interface Job {
  /** Counts from 1, as do the ids of stages and steps. */
  readonly id: number
  /** The action or operator that asked. */
  readonly operator: string
  readonly stages: ReadonlyArray<Stage>
  /** A job can fail in a run that succeeds, under `Action.orElse`. */
  readonly failure: Option<Failure>
  /** The call of the action or operator that asked. */
  readonly code?: Code
  /** What the driver did with the job's results. A failed job has none. */
  readonly driver?: Driver
}

/** The call of an operator, as you wrote it. */
export interface Code {
  /** The text of each argument. A function appears under its name. */
  readonly arguments: ReadonlyArray<string>
  /** The source of each function, as it is at run time: after any compiler. */
  readonly functions: ReadonlyArray<{ readonly name: string; readonly source: string }>
  readonly location?: { readonly file: string; readonly line: number; readonly column: number }
}

/** One call of a function of yours. */
export interface FunctionCall {
  /** Rises in the order in which the calls of a run began. */
  readonly id: number
  readonly name: string
  readonly arguments: ReadonlyArray<string>
  /** A call that threw has none. */
  readonly result: Option<string>
}

/** An exact count of calls, and the first of them. */
export interface Calls {
  readonly count: number
  readonly first: ReadonlyArray<FunctionCall>
}

/** The part of a job that runs in your own program, after the partitions are computed. */
export interface Driver {
  /** The value that the merge of the partial results starts from. */
  readonly zero?: string
  readonly merges: Calls
  /** The keys at which a sort cuts, chosen from its sample. */
  readonly bounds?: ReadonlyArray<string>
  /** The action's result. Of an action with several jobs, only the last has it. */
  readonly result?: string
}

/** Evidence that a step's function is not pure. */
export interface Impurity {
  /** It changed a record that it was given, or it answered differently on a second pass. */
  readonly _tag: 'Mutation' | 'Nondeterminism'
  readonly partition: number
  /** The record after the change, or on the second pass. A second pass that ended too soon has none. */
  readonly record?: string
}

/** Steps with no shuffle between them. A step that two stages need is listed in the first. */
export interface Stage {
  readonly id: number
  readonly steps: ReadonlyArray<Step>
}

/** One operator, as you called it, in one job. */
export interface Step {
  readonly id: number
  /** Steps of different jobs have the same number here when they stand for the same RDD. */
  readonly rdd: number
  readonly operator: string
  /** A path, a command, or a name given with `setName`. */
  readonly detail: Option<string>
  /** The ids of the steps that it read. A cache hit or a reused shuffle reads none. */
  readonly inputs: ReadonlyArray<number>
  readonly partitioner: Option<Partitioning>
  readonly partitions: ReadonlyArray<Partition>
  readonly shuffle: Option<Shuffle>
  readonly code?: Code
  /** The calls of its functions: the first few in each partition. */
  readonly calls?: Calls
  readonly impurities?: ReadonlyArray<Impurity>
}

/** The rule by which keys are placed. */
export type Partitioning =
  | { readonly _tag: 'Hash' | 'Custom'; readonly partitions: number }
  | {
      readonly _tag: 'Range'
      readonly partitions: number
      readonly bounds: ReadonlyArray<string>
      readonly ascending: boolean
    }

/** An exact count, and the first records. The trace has cut where there are fewer `records` than `count`. */
export interface Sample<R extends Record = Record> {
  readonly count: number
  readonly records: ReadonlyArray<R>
}

/** How far a job got with a partition. */
export type Status =
  /** Computed to its end. */
  | 'computed'
  /** Read from a cache that an earlier job filled. */
  | 'cached'
  /** Read from the output of a shuffle that an earlier job ran. */
  | 'reused'
  /** Begun, and left: no more was needed, or another step failed. */
  | 'stopped'
  | 'failed'
  /** The job did not get to it, or did not need it. */
  | 'unread'

/** One partition of one step. */
export interface Partition extends Sample {
  readonly status: Status
  /** How often this job began to compute it. */
  readonly computations: number
  /** How often this job read it from a cache. */
  readonly cacheHits: number
  /** The partitions that it read without a shuffle. */
  readonly reads: ReadonlyArray<{ readonly step: number; readonly partition: number }>
  /** In the job that prepares a sort: how many keys it saw, how many it sampled, and the first of those. */
  readonly sampled?: { readonly seen: number; readonly count: number; readonly keys: ReadonlyArray<string> }
}

/** One element of a partition. */
export interface Record {
  /** Unique in the trace. */
  readonly id: number
  /** The value when it passed, cut off with `…` if it is long. */
  readonly text: string
  /** The text of its key, if it is a pair. */
  readonly key: Option<string>
  /** The hash of its key, where a hash partitioner places it. */
  readonly hash: Option<number>
  /** The ids of the records that it was made from. */
  readonly from: ReadonlyArray<number>
  /** How many more it was made from, which the trace did not keep. */
  readonly fromCut: number
  /** The calls of the step's functions that made it. */
  readonly calls?: Calls
}

/** How a step moved pairs between partitions. */
export interface Shuffle {
  /** What becomes of the pairs that reach a partition. */
  readonly gather: 'Move' | 'Sort' | 'Group' | 'CoGroup' | 'Combine'
  readonly partitioner: Partitioning
  /** One for each parent. There is none when the job reused the output of an earlier one. */
  readonly sides: ReadonlyArray<Side>
  /** One for each partition of the result. */
  readonly inboxes: ReadonlyArray<Inbox>
}

/** What one parent gave to a shuffle. */
export interface Side {
  /** Its place among the operator's parents: 0 is the left of a join. */
  readonly parent: number
  /** The id of its step. */
  readonly input: number
  /** The parent already had the partitioner, so nothing moved. */
  readonly skipped: boolean
  /** The operator made the pairs itself, as `groupBy`, `distinct` and `repartition` do. */
  readonly rekeyed: boolean
  /** One for each partition of the parent. */
  readonly outboxes: ReadonlyArray<Outbox>
}

/** What left one partition. */
export interface Outbox extends Sample<SentRecord> {
  /** How many records there were before map-side combining. Without it, this is `count`. */
  readonly read: number
  readonly destinations: ReadonlyArray<{ readonly partition: number; readonly count: number }>
}

/** A record with the partition that it was sent to. */
export interface SentRecord extends Record {
  readonly to: number
}

/** What reached one partition in this job. */
export interface Inbox {
  readonly count: number
  /** Known once the job has read the partition, if its keys have value equality. */
  readonly keys: Option<Keys>
}

/** The keys that reached one partition. */
export interface Keys {
  readonly distinct: number
  /** The text of the key with the most records, and their number. */
  readonly hottest: string
  readonly hottestCount: number
}

/** Where a job failed. */
export interface Failure {
  readonly message: string
  /** The id of the step. */
  readonly step: number
  readonly partition: number
  /** The text of the record that the step was working on. */
  readonly record: Option<string>
}
