/** The values of one key that are too many to make at once. They are read a piece at a time, as often as needed. */
import { toArray, type Values } from '../../serialization/vector.js'
import { concatAll } from '../../support/runs.js'
import type { TaskEnvironment } from '../contract.js'
import { pageBytes, SpilledPages } from '../memory/pages.js'
import { requireRoom } from '../memory/room.js'

/** The values of one side. */
export interface GroupSide {
  readonly length: number
  readonly pieces: () => Iterable<Values>
}

const WORD = 8

/** In a table's output it is the value of the last pair of a page. */
export class LargeGroup {
  constructor(
    readonly key: unknown,
    readonly sides: ReadonlyArray<GroupSide>
  ) {}

  /** For an operator that promises arrays. */
  arrays(): ReadonlyArray<ReadonlyArray<unknown>> {
    const count = this.sides.reduce((sum, { length }) => sum + length, 0)
    return this.sides.map(({ length, pieces }) => {
      const parts: Array<ReadonlyArray<unknown>> = [[]]
      for (const piece of pieces()) {
        parts.push(toArray(piece))
        requireRoom(length * WORD, this.key, count)
      }
      return concatAll(parts)
    })
  }
}

/** Writes the values of one key to disk. */
export class GroupWriter {
  private readonly sides: ReadonlyArray<{ length: number; readonly pages: SpilledPages }>

  constructor(
    readonly key: unknown,
    sides: number,
    environment: TaskEnvironment
  ) {
    const bytes = pageBytes(environment.budget / 2, sides)
    this.sides = Array.from({ length: sides }, () => ({ length: 0, pages: new SpilledPages(environment, bytes) }))
  }

  add(value: unknown, side: number): void {
    this.sides[side].length++
    this.sides[side].pages.writer.add(value)
  }

  addAll({ sides }: LargeGroup): this {
    sides.forEach(({ length, pieces }, side) => {
      this.sides[side].length += length
      for (const items of pieces()) this.sides[side].pages.writer.addPage({ items })
    })
    return this
  }

  finish(): LargeGroup {
    for (const { pages } of this.sides) pages.writer.flush()
    return new LargeGroup(
      this.key,
      this.sides.map(({ length, pages }) => ({ length, pieces: () => pages.items() }))
    )
  }
}
