import { describe } from 'vitest'
import * as second from '../fixtures/corpus/second.js'
import * as aggregations from '../fixtures/corpus/third/aggregations.js'
import { faulty } from '../fixtures/corpus/third/faulty-jobs.js'
import { right } from '../fixtures/corpus/third/right-jobs.js'
import { testCorpus } from '../fixtures/corpus/verdicts.js'

describe('of the second corpus', () => testCorpus(second))

describe('of the third corpus', () =>
  testCorpus({ faulty: { ...faulty, ...aggregations.faulty }, right: { ...right, ...aggregations.right } }))
