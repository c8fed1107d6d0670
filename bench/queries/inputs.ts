/** Where the files of the queries are. `--scale 1` is TPC-H at scale factor 0.3, 10M measurements and 1M events. */
import { join } from 'node:path'

export const DATA_FOLDER = '.cache/bench'

export interface Inputs {
  /** Holds lineitem, orders and customer as CSV. */
  readonly tpch: string
  /** Holds lineitem as Parquet. */
  readonly parquet: string
  readonly measurements: string
  readonly events: string
  /** Where a query saves. */
  readonly output: string
}

export const inputs = (scale: number): Inputs => ({
  tpch: join(DATA_FOLDER, `tpch-x${scale}`),
  parquet: join(DATA_FOLDER, `tpch-parquet-x${scale}`),
  measurements: join(DATA_FOLDER, `measurements-x${scale}`, 'measurements.txt'),
  events: join(DATA_FOLDER, `events-x${scale}`, 'events.jsonl'),
  output: 'out/bench/saved'
})

/** A longer pause ends a session. */
export const SESSION_GAP_MS = 30 * 60 * 1000
