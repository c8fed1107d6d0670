/** What the typed readers share: two ways to meet a row that their codec rejects. */
import * as E from 'fp-ts/lib/Either.js'
import type { Decoder } from 'io-ts'
import { type BadRow, Failure } from '../algebra/error.js'
import { Batches } from '../support/runs.js'
import type { Rejection } from './validation.js'

/** A row as the file has it. */
export interface RowSource {
  readonly line: number
  readonly text: string
  /** What is wrong with its quotes. Such a row has no cells. */
  readonly problem?: string
}

export const badRow = (file: string, { line, text }: RowSource, { field, problem }: Rejection): BadRow => ({
  _tag: 'BadRow',
  file,
  line,
  field,
  text,
  message: `${file}, line ${line}: ${problem}.`
})

/** A block of rows. `decodeAt` gives nothing for a row that holds no data. */
export interface Rows<A> {
  readonly length: number
  readonly decodeAt: (index: number) => E.Either<BadRow, A> | undefined
}

function* asEithers<A>(blocks: Iterable<Rows<A>>): Generator<ReadonlyArray<E.Either<BadRow, A>>, void> {
  for (const { length, decodeAt } of blocks) {
    const batch: Array<E.Either<BadRow, A>> = []
    for (let i = 0; i < length; i++) {
      const row = decodeAt(i)
      if (row !== undefined) batch.push(row)
    }
    yield batch
  }
}

function* untilBad<A>(blocks: Iterable<Rows<A>>, name: string): Generator<ReadonlyArray<A>, void> {
  for (const { length, decodeAt } of blocks) {
    const batch: Array<A> = []
    for (let i = 0; i < length; i++) {
      const row = decodeAt(i)
      if (row === undefined) continue
      if (E.isRight(row)) {
        batch.push(row.right)
        continue
      }
      // The rows before it come first: a `take` may need no more.
      yield batch
      throw new Failure({ ...row.left, message: `${row.left.message} To keep bad rows aside, use ${name}Either.` })
    }
    yield batch
  }
}

/** Whether a bad row becomes an element, or fails the job. */
export type OnBadRow = 'keep' | 'fail'

/** What the operator adds to the user's options of a typed reader. */
export interface Decoding {
  readonly codec: Decoder<unknown, unknown>
  readonly onBadRow: OnBadRow
}

export const elementsOf = (name: string, onBadRow: OnBadRow, blocks: Iterable<Rows<unknown>>): Iterable<unknown> =>
  new Batches<unknown>(onBadRow === 'keep' ? asEithers(blocks) : untilBad(blocks, name))
