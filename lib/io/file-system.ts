export type FileSystem = object
