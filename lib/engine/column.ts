import { concatAll } from '../support/runs.js'
import { freshArray } from './pages.js'
import { sizeOfItems } from './sizes.js'

/** A long array in the making. It takes whole pages without copying them, and copies once at the end. */
export class Column {
  length = 0
  private parts: Array<ReadonlyArray<unknown>> = []
  private bytesInParts = 0
  private tail = freshArray()

  push(item: unknown): void {
    this.tail.push(item)
    this.length++
  }

  append(items: ReadonlyArray<unknown>): void {
    this.parts.push(this.tail, items)
    this.bytesInParts += sizeOfItems(this.tail) + sizeOfItems(items)
    this.tail = freshArray()
    this.length += items.length
  }

  bytes(): number {
    return this.bytesInParts + sizeOfItems(this.tail)
  }

  /** All items, in an array that shares nothing with a page. */
  toArray(): Array<unknown> {
    if (this.parts.length > 0) this.tail = concatAll([...this.parts, this.tail]) as Array<unknown>
    this.parts = []
    this.bytesInParts = 0
    return this.tail
  }
}
