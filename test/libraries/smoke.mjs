// Runs under Deno and Bun.
import assert from 'node:assert'
import { createHash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Decimal from 'decimal.js'
import { pipe } from 'fp-ts/lib/function.js'
import { Closure, Lazy, RDD } from 'rdd-ts'
import * as Parallel from 'rdd-ts/Parallel'

const numbers = RDD.parallelize([1, 2, 3, 4], 2)
const mapped = (f) => RDD.collect(RDD.map(f)(numbers))
const right = (value) => ({ _tag: 'Right', right: value })
const parallel = (action) => Parallel.runWith({ workers: 2 })(action)()

const factor = 10
const scaled = mapped((n) => n * factor)

assert.deepStrictEqual(Lazy.run(scaled)(), right([10, 20, 30, 40]))
assert.deepStrictEqual(
  await Lazy.runAsync(RDD.collect(RDD.mapAsync(async (n) => n * factor)(numbers)))(),
  right([10, 20, 30, 40])
)
assert.deepStrictEqual(await parallel(mapped((n) => n + 1)), right([2, 3, 4, 5]))

const module = join(import.meta.dirname, 'out', 'negate.cjs')
writeFileSync(module, 'exports.negate = (n) => -n')
assert.deepStrictEqual(await parallel(mapped(Closure.fromModule(module, 'negate'))), right([-1, -2, -3, -4]))

if (process.versions.bun === undefined) {
  assert.deepStrictEqual(await parallel(scaled), right([10, 20, 30, 40]))

  const digest = (n) => createHash('sha1').update(`${n}`).digest('hex')
  assert.deepStrictEqual(await parallel(mapped(digest)), right([1, 2, 3, 4].map(digest)))

  const scale = new (class {
    factor = 3
    apply = (n) => n * this.factor
  })()
  assert.match((await parallel(mapped(scale.apply))).left.message, /`this`.*Copy what the function needs to a constant/)

  const sums = pipe(
    numbers,
    RDD.mapToPair((n) => [n % 2, new Decimal(n).div(10)]),
    RDD.reduceByKey((a, b) => a.plus(b)),
    RDD.map(([, sum]) => sum.toString()),
    RDD.collect
  )
  assert.deepStrictEqual(await parallel(sums), right(['0.6', '0.4']))
  assert.deepStrictEqual(await Parallel.runWith({ workers: 2, memoryLimit: 1 })(sums)(), right(['0.6', '0.4']))
} else {
  const { left } = await parallel(scaled)
  assert.strictEqual(left._tag, 'NotSerializable')
  assert.match(left.message, /this runtime has no inspector.*Closure\.fromModule/)
}
