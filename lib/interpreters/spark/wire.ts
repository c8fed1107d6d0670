/**
 * Messages to and from the JVM, as Wire.scala has them: a size, a name, then fields. A number is a double, and a string
 * or an array of bytes follows its length. The reader knows from the name which fields come.
 */
import { closeSync, readSync, writevSync } from 'node:fs'
import { ByteReader } from '../../serialization/bytes.js'
import { isInstance } from '../../support/realm.js'

/** An array is sent as its length, then the fields of each element. */
export type Field = number | string | Uint8Array | ReadonlyArray<ReadonlyArray<Field>>

export const listOf = (fields: Iterable<Field>): Field => Array.from(fields, (field) => [field])

const LENGTH_BYTES = 4
const NUMBER_BYTES = 8
const BATCH_BYTES = 64 * 1024

const lengthPrefix = (length: number): Uint8Array => {
  const prefix = Buffer.allocUnsafe(LENGTH_BYTES)
  prefix.writeInt32BE(length)
  return prefix
}

const piecesOf = (field: Field): ReadonlyArray<Uint8Array> => {
  if (typeof field === 'string') return piecesOf(Buffer.from(field))
  if (isInstance(field, Uint8Array)) return [lengthPrefix(field.length), field]
  if (typeof field !== 'number') return [field.length, ...field.flat()].flatMap(piecesOf)
  const piece = Buffer.allocUnsafe(NUMBER_BYTES)
  piece.writeDoubleBE(field)
  return [piece]
}

const sizeOf = (pieces: ReadonlyArray<Uint8Array>): number => pieces.reduce((size, piece) => size + piece.length, 0)

/** A message as pieces to write in order. Arrays of bytes are not copied. The JVM streams it, and skips the size. */
export const frame = (name: string, ...fields: ReadonlyArray<Field>): ReadonlyArray<Uint8Array> => {
  const pieces = [name, ...fields].flatMap(piecesOf)
  return [lengthPrefix(sizeOf(pieces) | 0), ...pieces]
}

/** A message that has arrived. Each call takes its next field. */
export class Message {
  private readonly body: ByteReader<Buffer>
  readonly name: string

  constructor(body: Buffer) {
    this.body = new ByteReader(body)
    this.name = this.string()
  }

  number(): number {
    return this.body.take(NUMBER_BYTES).readDoubleBE()
  }

  bytes(): Buffer {
    return this.body.take(this.body.bigEndian(LENGTH_BYTES))
  }

  string(): string {
    return this.bytes().toString()
  }

  list<A>(element: () => A): ReadonlyArray<A> {
    return Array.from({ length: this.number() }, element)
  }
}

/** Takes the chunks of a stream, and passes on each message once it is whole. */
export const deframer = (receive: (message: Message) => void): ((chunk: Buffer) => void) => {
  const prefix = Buffer.alloc(LENGTH_BYTES)
  let target = prefix
  let filled = 0
  return (chunk) => {
    for (let at = 0; at < chunk.length;) {
      const count = chunk.copy(target, filled, at)
      at += count
      filled += count
      if (filled < target.length) return
      const whole = target
      target = whole === prefix ? Buffer.allocUnsafe(prefix.readInt32BE()) : prefix
      filled = 0
      if (whole !== prefix) receive(new Message(whole))
    }
  }
}

/** Messages over two blocking descriptors, for code that cannot return to the event loop. */
export class Channel {
  private unsent: Array<Uint8Array> = []
  private unsentBytes = 0
  private isClosed = false

  /** `onBreak` is called when the other side has gone. */
  constructor(
    private readonly input: number,
    private readonly output: number,
    private readonly onBreak: () => never
  ) {}

  /** Sends a message, perhaps later. Its bytes have to stay as they are until then. */
  post(name: string, ...fields: ReadonlyArray<Field>): void {
    const pieces = frame(name, ...fields)
    this.unsent.push(...pieces)
    this.unsentBytes += sizeOf(pieces)
    if (this.unsentBytes >= BATCH_BYTES) this.flush()
  }

  flush(): void {
    const { unsent, unsentBytes } = this
    this.unsent = []
    this.unsentBytes = 0
    let done = 0
    while (done < unsentBytes) {
      const rest = done === 0 ? unsent : [Buffer.concat(unsent).subarray(done)]
      done += this.transfer(() => writevSync(this.output, rest))
    }
  }

  /** Sends a message, and waits for the next one. */
  ask(name: string, ...fields: ReadonlyArray<Field>): Message {
    this.post(name, ...fields)
    this.flush()
    return new Message(this.read(this.read(LENGTH_BYTES).readInt32BE()))
  }

  close(): void {
    this.isClosed = true
    closeSync(this.input)
    closeSync(this.output)
  }

  private read(length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length)
    let done = 0
    while (done < length) done += this.transfer(() => readSync(this.input, bytes, done, length - done, null))
    return bytes
  }

  private transfer(move: () => number): number {
    // By now the descriptors may stand for other files.
    if (this.isClosed) this.onBreak()
    let count = 0
    try {
      count = move()
    } catch (thrown) {
      const { code } = thrown as NodeJS.ErrnoException
      if (code === 'EINTR') return 0
      if (code !== 'EPIPE') throw thrown
    }
    return count === 0 ? this.onBreak() : count
  }
}
