export type BinaryHost = object
