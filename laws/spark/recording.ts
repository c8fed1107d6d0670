/** Spark's answers as files, for the tests that run without Java. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Case, HashCase } from './comparison.js'

interface Recording<A> {
  readonly read: () => ReadonlyArray<A>
  readonly write: (cases: ReadonlyArray<A>) => void
}

const recording = <A>(name: string): Recording<A> => {
  const path = join(__dirname, 'fixtures', name)
  return {
    read: () =>
      readFileSync(path, 'utf8')
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line) as A),
    write: (cases) => writeFileSync(path, cases.map((known) => `${JSON.stringify(known)}\n`).join(''))
  }
}

export const recordedJobs = recording<Case>('jobs.jsonl')

export const recordedHashes = recording<HashCase>('hash-codes.jsonl')
