import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import { Lazy, RDD } from 'rdd-ts'
import { expect, test } from 'vitest'
import { canCompile } from './support/compile.js'

const counts = pipe(RDD.range(0, 9, { partitions: 2 }), RDD.keyBy(Number), RDD.groupByKey({ partitions: 1 }), RDD.count)

test('user functions are called straight from one generated loop, where the host allows one', () => {
  const callers = []
  const spy = (a) => (callers.push(new Error().stack.split('\n')[2].trim().split(' ')[1]), a)
  Lazy.unsafeRun(pipe(RDD.of([1]), RDD.map(spy), RDD.flatMap(spy), RDD.filter(spy), RDD.aggregate(0, spy, Math.max)))
  const forbidden = process.execArgv.includes('--disallow-code-generation-from-strings')
  expect(canCompile()).toBe(!forbidden)
  expect(callers.map((caller) => caller.startsWith('fused'))).toEqual(Array(4).fill(!forbidden))
})

test('text from the user never becomes code', () => {
  const hostile = '*/ }); throw 1; /* ${1} `'
  const named = pipe(
    RDD.of(hostile),
    RDD.setName(hostile),
    RDD.sortBy((s) => s.length, N.Ord),
    RDD.collect
  )
  expect(Lazy.unsafeRun(named)).toEqual([hostile])
})

test('onProgress counts the tasks of a job', () => {
  const seen = []
  Lazy.unsafeRun(counts, { onProgress: (progress) => seen.push(progress) })
  const first = 'range → keyBy → groupByKey'
  expect(seen).toEqual(
    [first, first, first, 'groupByKey → count'].map((stage, completedTasks) => ({
      job: 'count',
      stage,
      completedTasks,
      totalTasks: 3
    }))
  )
})

test('a signal cancels between tasks', () => {
  const controller = new AbortController()
  const onProgress = ({ completedTasks }) => completedTasks === 1 && controller.abort('enough')
  expect(Lazy.runWith({ signal: controller.signal, onProgress })(counts)().left).toMatchObject({
    _tag: 'Cancelled',
    cause: 'enough'
  })
})

test.each([{ memoryLimit: 0 }, { memoryLimit: '1g' }, { memoryLimit: NaN }, { tempDir: 1 }])(
  '%o is a Left',
  (options) => {
    expect(Lazy.runWith(options)(counts)().left).toMatchObject({
      _tag: 'InvalidArgument',
      message: expect.stringContaining(Object.keys(options)[0])
    })
  }
)
