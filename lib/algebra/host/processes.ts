import type { Described } from '../error.js'

export type ProcessError = Described<'Process'>

export type ProcessHost = object
