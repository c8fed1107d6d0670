/** A place in a JSON document that only moves forward. Of what lies behind it, only the bytes that are held stay in memory. */
import { Failure } from '../../algebra/error.js'
import { describe } from '../../support/describe.js'
import { tooLarge } from '../errors.js'
import { valueIn } from '../json/parse.js'
import { allocate } from '../text/bytes.js'
import { decodeReplacing, type Units } from '../text/charset.js'
import { decodeAt, position, type TextFile } from '../text/text-file.js'
import { Structure } from '../json/structure.js'

/** All offsets count the bytes of the text. */
export class JsonDocument {
  offset: number
  /** The first byte that has to stay. */
  private held = Infinity
  /** What is held from here on counts toward `maxRecordBytes`. */
  private recordStart = Infinity
  /** The offset of the first of `units`. */
  private start: number
  private buffer = allocate(0)
  private units: Units
  private step: number
  private readonly structure: Structure
  private readonly characters: ReadonlyMap<number, string>

  constructor(readonly text: TextFile) {
    const { charset } = text
    this.offset = this.start = text.origin
    this.units = charset.units(this.buffer)
    this.step = text.chunkBytes + (text.chunkBytes % charset.width)
    this.structure = new Structure(charset)
    this.characters = new Map(Array.from('[]{},:"', (one) => [charset.unitOf(one), one]))
  }

  /** Skips spaces, and gives the next character: `?` for one that is no part of the structure, and `''` at the end. */
  peek(): string {
    const { width } = this.text.charset
    do {
      for (let at = (this.offset - this.start) / width; at < this.units.length; at++, this.offset += width)
        if (!this.structure.isSpace(this.units[at])) return this.characters.get(this.units[at]) ?? '?'
    } while (this.readMore())
    return ''
  }

  /** Moves past the value that comes next. `index` is for a message. */
  skipValue(index?: number): void {
    if (',:]}'.includes(this.peek())) throw this.unexpected('a value')
    const { structure, offset: first } = this
    const { width } = this.text.charset
    structure.reset()
    do {
      const at = structure.scan(this.units, (this.offset - this.start) / width)
      this.offset = this.start + at * width
      if (at < this.units.length) return this.checkLength(this.offset)
    } while (this.readMore())
    const subject = index === undefined ? 'the value that starts here' : `the element at index ${index}`
    throw this.corrupt(first, `the file ends within ${subject}. It is cut short, or a quote or a bracket is missing.`)
  }

  /** Enters the array or object that comes next, and stops before the value of each index or key, which is to be read. */
  *members(): Generator<number | string, void> {
    const closing = this.peek() === '[' ? ']' : '}'
    this.take('[{', 'an array or an object')
    if (this.peek() === closing) return void this.take(closing, closing)
    const [ends, expected] = [`,${closing}`, `a comma or ${closing}`]
    let index = 0
    do yield closing === ']' ? index++ : this.key()
    while (this.take(ends, expected) === ',')
  }

  /** Keeps the bytes of the next value, and of all that follow it until `release`. Gives its offset. */
  hold(): number {
    this.peek()
    this.held = Math.min(this.held, this.offset)
    return (this.recordStart = this.offset)
  }

  /** The bytes that were held, up to an offset. They are valid until the next move. */
  release(end: number): Uint8Array {
    const bytes = this.buffer.subarray(this.held - this.start, end - this.start)
    this.held = this.recordStart = Infinity
    return bytes
  }

  /** The problem is one or more whole sentences. */
  corrupt(offset: number, problem: string): Failure {
    return new Failure({
      _tag: 'CorruptFile',
      file: this.text.path,
      offset,
      message: `${this.place(offset)}: ${problem}`
    })
  }

  /** For text that is not what JSON has next. */
  unexpected(expected: string): Failure {
    if (this.peek() === '')
      return this.corrupt(this.offset, `the file ends where ${expected} has to come. It is cut short.`)
    const rest = allocate(20)
    const found = describe(decodeReplacing(this.text.charset, rest.subarray(0, this.text.read(rest, this.offset))))
    return this.corrupt(this.offset, `this is not JSON: ${expected} has to come here, but the file has ${found}.`)
  }

  private place(offset: number): string {
    return position(this.text, this.text.lineAt(offset), offset)
  }

  private take(characters: string, expected: string): string {
    const next = this.peek()
    if (next === '' || !characters.includes(next)) throw this.unexpected(expected)
    this.offset += this.text.charset.width
    return next
  }

  private key(): string {
    if (this.peek() !== '"') throw this.unexpected('a key in double quotes')
    const start = this.hold()
    this.skipValue()
    const [key] = valueIn(decodeAt(this.text, this.release(this.offset), start))
    if (typeof key !== 'string')
      throw this.corrupt(start, 'this is not JSON: a key has to be one string before a colon.')
    this.take(':', 'a colon')
    return key
  }

  private checkLength(end: number): void {
    const { path, maxRecordBytes } = this.text
    const offset = this.recordStart
    if (end - offset <= maxRecordBytes) return
    const cure = 'Raise maxRecordBytes, check the option at, or look for a quote that is never closed.'
    throw tooLarge(path, offset, `${this.place(offset)}: this element is longer than ${maxRecordBytes} bytes. ${cure}`)
  }

  private readMore(): boolean {
    const { text, step } = this
    const end = this.start + this.units.byteLength
    this.checkLength(end - step)
    const kept = this.buffer.subarray(Math.min(this.held, end) - this.start, this.units.byteLength)
    if (kept.length + step > this.buffer.length) this.buffer = allocate(2 * (kept.length + step))
    if (kept.buffer !== this.buffer.buffer || kept.byteOffset > 0) this.buffer.set(kept)
    // What is held is still wanted if the read fails.
    this.start = end - kept.length
    const count = text.read(this.buffer.subarray(kept.length, kept.length + step), end)
    this.units = text.charset.units(this.buffer.subarray(0, kept.length + count))
    if (2 * step <= text.mostChunkBytes) this.step *= 2
    return count >= text.charset.width
  }
}
