import { expect, test } from 'vitest'
import { concatAll } from './runs.js'

test('more arrays are joined than a call has room for as arguments', () => {
  const joined = concatAll([['first'], ...Array(300_000).fill([]), ['last']])
  expect(joined).toEqual(['first', 'last'])
})
