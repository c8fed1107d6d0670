import { expect, test } from 'vitest'
import { compressionOf } from './index.js'

test('only the end of a name marks gzip', () => {
  expect(['a.gz', 'A.GZ', 'a.gz.txt', 'a.gz/part-0', 'agz'].filter(compressionOf)).toEqual(['a.gz', 'A.GZ'])
})
