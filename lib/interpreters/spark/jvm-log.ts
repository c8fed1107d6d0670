/**
 * What the JVM prints. It goes to a file, not a pipe: a full pipe would stop the JVM while this thread waits for it
 * in a call to Hadoop.
 */
import { closeSync, ftruncateSync, openSync, readSync } from 'node:fs'
import { StringDecoder } from 'node:string_decoder'

const POLL_MILLISECONDS = 100
const KEPT_CHARACTERS = 64 * 1024
const KEPT_LINES = 12
/** Past this size the file is emptied, once all of it has been read. */
const LARGEST_FILE = 64 * 1024 * 1024

export class JvmLog {
  /** For the JVM's stdout and stderr. */
  readonly descriptor: number
  private readonly buffer = Buffer.allocUnsafeSlow(KEPT_CHARACTERS)
  private readonly decoder = new StringDecoder()
  private readonly timer = setInterval(() => this.read(), POLL_MILLISECONDS).unref()
  private position = 0
  private tail = ''
  private isClosed = false

  constructor(
    path: string,
    private readonly onText: (text: string) => void
  ) {
    this.descriptor = openSync(path, 'a+')
  }

  /** Without the frames of stack traces. */
  lastLines(): string {
    this.read()
    const lines = this.tail.split('\n').filter((line) => /^\S/.test(line))
    return lines.slice(-KEPT_LINES).join('\n')
  }

  close(): void {
    clearInterval(this.timer)
    this.read()
    this.isClosed = true
    closeSync(this.descriptor)
  }

  private read(): void {
    if (this.isClosed) return
    const { descriptor, buffer } = this
    for (let count; (count = readSync(descriptor, buffer, 0, buffer.length, this.position)) > 0;) {
      this.position += count
      const text = this.decoder.write(buffer.subarray(0, count))
      this.tail = (this.tail + text).slice(-KEPT_CHARACTERS)
      this.onText(text)
    }
    if (this.position > LARGEST_FILE) ftruncateSync(descriptor, (this.position = 0))
  }
}
