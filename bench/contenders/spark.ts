import * as E from 'fp-ts/lib/Either.js'
import * as Spark from 'rdd-ts/Spark'
import { measurePlans, valueOf } from './plans.js'

void Spark.withContext(
  { master: 'local[2]' },
  ({ run }) =>
    () =>
      measurePlans(run).then(E.right)
)().then(valueOf)
