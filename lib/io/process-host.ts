import type { ProcessHost } from '../algebra/host/processes.js'

export const processHost: ProcessHost = {}
