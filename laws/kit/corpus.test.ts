import { describe } from 'vitest'
import * as first from '../fixtures/corpus/first.js'
import { testCorpus } from '../fixtures/corpus/verdicts.js'

describe('of the first corpus', () => testCorpus(first))
