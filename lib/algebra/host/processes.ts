export type ProcessHost = object
