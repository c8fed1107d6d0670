/** Jobs and their outcomes, as JSON that both sides read. */
import type { Encoded } from './values.js'

/** An operator of the catalogue. Its arguments are further fields. */
export interface Call {
  readonly op: string
  readonly others?: ReadonlyArray<Pipeline>
}

export interface Pipeline {
  /** Without one, the pipeline goes on from the first input of the operator that it feeds. */
  readonly source?: Call
  readonly steps: ReadonlyArray<Call>
}

export interface Job {
  readonly defaultParallelism?: number
  /** What the job's key function chooses from. */
  readonly keys: ReadonlyArray<Encoded>
  readonly pipeline: Pipeline
  readonly action?: Call
}

export interface Failed {
  readonly failed: string
}

export const isFailed = (value: unknown): value is Failed => value instanceof Object && 'failed' in value

export interface Dataset {
  readonly partitions: ReadonlyArray<ReadonlyArray<string>>
  readonly partitioner: string
  /** How many inputs in the lineage really move. */
  readonly shuffles: number
}

export interface Outcome {
  readonly dataset: Dataset | Failed
  /** What the job's action gave, or `Failed`. */
  readonly result?: unknown
}

export const callsOf = ({ source, steps }: Pipeline): ReadonlyArray<Call> => [
  ...(source === undefined ? [] : [source]),
  ...steps.flatMap((step) => [...(step.others ?? []).flatMap(callsOf), step])
]
