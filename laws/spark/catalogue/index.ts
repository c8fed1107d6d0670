/** The operators that random jobs are made of. driver/ has the twin of each, on Spark's own operator. */
import { memoryActions } from './actions.js'
import { byKey, order } from './by-key.js'
import type { Catalogue, Question, Transformation, Values } from './entry.js'
import { fileActions, fileSources } from './files.js'
import { layout, sampling } from './layout.js'
import { narrow } from './narrow.js'
import { memorySources } from './sources.js'
import { twoInputs } from './two-inputs.js'

export const sources: Catalogue<Values> = { ...memorySources, ...fileSources }

export const actions: Catalogue<Question> = { ...memoryActions, ...fileActions }

export const transformations: Catalogue<Transformation> = {
  ...narrow,
  ...layout,
  ...sampling,
  ...byKey,
  ...order,
  ...twoInputs
}
