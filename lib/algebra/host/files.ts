export type FileHost = object
