import type { FileSystem } from './file-system.js'

export const localFileSystem: FileSystem = {}
