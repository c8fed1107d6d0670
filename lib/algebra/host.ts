import type { BinaryHost } from './host/binary.js'
import type { FileHost } from './host/files.js'
import type { ProcessHost } from './host/processes.js'

/** The outside world. Operators describe effects through it, and so stay pure; an interpreter supplies it. */
export interface Host {
  readonly cores: number
  readonly files: FileHost
  readonly binary: BinaryHost
  readonly processes: ProcessHost
}
