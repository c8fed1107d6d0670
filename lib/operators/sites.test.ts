import * as N from 'fp-ts/lib/number.js'
import { RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { inProcess } from '../../test/interpreters.js'

describe.each(inProcess)('on $name', ({ failure }) => {
  test('a function that throws in foldMap is reported under that name', async () => {
    const action = RDD.foldMap(N.MonoidSum)(JSON.parse)(RDD.of('{'))
    expect(await failure(action)).toMatchObject({ _tag: 'UserFunction', operator: 'foldMap' })
  })

  test('repartition with no number is refused, and does not fall back on a default', async () => {
    const action = RDD.collect(RDD.repartition()(RDD.empty))
    expect(await failure(action)).toMatchObject({ _tag: 'InvalidArgument', operator: 'repartition' })
  })
})
