/** Every way in which a run can fail, as one union tagged by `_tag`. */
import type * as Showing from 'fp-ts/lib/Show.js'
import type { RddError } from './algebra/error.js'

export { type RddError, RddException } from './algebra/error.js'

/** An error as its tag and its message. */
export const Show: Showing.Show<RddError> = { show: (error) => `${error._tag}: ${error.message}` }
