/** What must not compile. */
import { pipe } from 'fp-ts/lib/function.js'
import * as S from 'fp-ts/lib/string.js'
import { Action, Aggregator, Lazy, RDD, Writable } from 'rdd-ts'

const numbers = RDD.range(0, 3)
const pairs = RDD.parallelize([['a', 1]])

// @ts-expect-error -- an RDD is no action
Lazy.run(numbers)

// @ts-expect-error -- an action is no RDD
RDD.count(RDD.count(numbers))

// @ts-expect-error -- the operator lacks its brackets
pipe(pairs, RDD.groupByKey, RDD.collect)

// @ts-expect-error -- likewise
pipe(numbers, RDD.distinct, RDD.collect)

// @ts-expect-error -- the elements are not pairs
RDD.groupByKey()(numbers)

// @ts-expect-error -- the keys differ in type
RDD.join(RDD.parallelize([[1, 'a']]))(pairs)

// @ts-expect-error -- a function inside a plan cannot give an RDD
RDD.flatMap(() => numbers)

// @ts-expect-error -- the ordering is for another type
RDD.max(S.Ord)(numbers)

// @ts-expect-error -- only numbers have a sum
RDD.sum(RDD.parallelize(['1']))

// @ts-expect-error -- likewise for an aggregator
RDD.observe(Aggregator.sum)(RDD.parallelize(['1']))

// @ts-expect-error -- a misspelt option
RDD.distinct({ partition: 2 })

// @ts-expect-error -- the writables do not suit the pairs
RDD.saveAsSequenceFile('out', Writable.int, Writable.int)(pairs)

// @ts-expect-error -- a source is opened for each run, so it takes a function
RDD.fromAsyncIterable((async function* () {})())

// @ts-expect-error -- the function has to give an action
Action.flatMap(() => numbers)

// @ts-expect-error -- an RDD is opaque
void numbers.parents
