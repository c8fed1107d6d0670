import { linesOf } from '../../support/lines.js'

const LF = 10
const CR = 13

const MEBIBYTE = 1024 * 1024
const LONGEST_LINE = 256 * MEBIBYTE

/** Cuts a process's output into lines at LF, CR and CRLF, wherever its chunks happen to end. */
export class OutputLines {
  private readonly decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })
  private unfinished: Array<Uint8Array> = []
  private unfinishedBytes = 0
  private afterCr = false

  /** `refuse` gets the rest of the sentence "the command …". */
  constructor(private readonly refuse: (problem: string) => never) {}

  /** The lines that this chunk completes. */
  push(chunk: Uint8Array): ReadonlyArray<string> {
    const bytes = this.afterCr && chunk[0] === LF ? chunk.subarray(1) : chunk
    this.afterCr = chunk.at(-1) === CR
    let end = bytes.length
    while (end > 0 && bytes[end - 1] !== LF && bytes[end - 1] !== CR) end--
    this.keep(bytes.subarray(0, end))
    const lines = end === 0 ? [] : this.flush()
    this.keep(bytes.subarray(end))
    if (this.unfinishedBytes > LONGEST_LINE) this.refuse(`printed a line of over ${LONGEST_LINE / MEBIBYTE} MiB.`)
    return lines
  }

  /** The lines that have been kept back, of which the last need not be terminated. */
  flush(): ReadonlyArray<string> {
    const bytes = Buffer.concat(this.unfinished)
    this.unfinished = []
    this.unfinishedBytes = 0
    try {
      return bytes.length === 0 ? [] : linesOf(this.decoder.decode(bytes))
    } catch {
      return this.refuse('printed bytes that are not UTF-8. Have it print UTF-8, or add a step such as iconv to it.')
    }
  }

  private keep(bytes: Uint8Array): void {
    if (bytes.length > 0) this.unfinished.push(bytes)
    this.unfinishedBytes += bytes.length
  }
}
