import type { BinaryHost } from '../algebra/host/binary.js'
import type { FileSystem } from './file-system.js'

export const binaryHost = (_fileSystem: FileSystem): BinaryHost => ({})
