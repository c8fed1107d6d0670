import { availableParallelism } from 'node:os'
import type { FileSystem, Host } from '../algebra/host.js'
import { processHost } from './processes/host.js'

/** This machine as a host, with the given file system. */
export const hostOn = (fileSystem: FileSystem): Host => ({
  cores: availableParallelism(),
  fileSystem,
  processes: processHost
})
