import type { FileHost } from '../algebra/host/files.js'
import type { FileSystem } from './file-system.js'

export const fileHost = (_fileSystem: FileSystem): FileHost => ({})
