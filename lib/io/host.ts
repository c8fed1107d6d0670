import type { FileSystem, Host } from '../algebra/host.js'
import { usableCores } from './platform-limits.js'
import { processHost } from './processes/host.js'

/** This machine as a host, with the given file system. */
export const hostOn = (fileSystem: FileSystem): Host => ({
  cores: usableCores(),
  fileSystem,
  processes: processHost
})
