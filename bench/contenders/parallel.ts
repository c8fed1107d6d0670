import * as E from 'fp-ts/lib/Either.js'
import * as Parallel from 'rdd-ts/Parallel'
import { measurePlans, valueOf } from './plans.js'

void Parallel.withContext(
  {},
  ({ run }) =>
    () =>
      measurePlans(run).then(E.right)
)().then(valueOf)
