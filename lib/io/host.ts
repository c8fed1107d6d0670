import { availableParallelism } from 'node:os'
import type { Host } from '../algebra/host.js'
import { binaryHost } from './binary-host.js'
import { fileHost } from './file-host.js'
import type { FileSystem } from './file-system.js'
import { processHost } from './process-host.js'

/** This machine as a host, with every file format on top of the given file system. */
export const hostOn = (fileSystem: FileSystem): Host => ({
  cores: availableParallelism(),
  files: fileHost(fileSystem),
  binary: binaryHost(fileSystem),
  processes: processHost
})
