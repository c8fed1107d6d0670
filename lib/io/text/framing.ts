/** Where records end, found in undecoded text. */
import type { Charset, Units } from './charset.js'

/**
 * Scans on from where the last call stopped, and gives the index after the last record that ends in the range, or -1.
 * A range never ends between CR and LF.
 */
export type Scanner = (units: Units, from: number, to: number) => number

/** Makes a scanner that stands at the start of a record. */
export type Framing = (charset: Charset) => Scanner

export const byLine: Framing = ({ unitOf }) => {
  const [lf, cr] = [unitOf('\n'), unitOf('\r')]
  return (units, from, to) => {
    for (let i = to - 1; i >= from; i--) if (units[i] === lf || units[i] === cr) return i + 1
    return -1
  }
}

const CELL_START = 0
const PLAIN = 1
const QUOTED = 2
/** The cell has closed, unless a second quote follows. */
const AFTER_QUOTE = 3

/** A CSV row ends at a line break outside quotes. Only a quote that starts a cell opens them: `5" nail` is plain. */
export const byRow =
  (delimiter: string): Framing =>
  (charset) => {
    const [lf, cr, quote, space, separator] = ['\n', '\r', '"', ' ', delimiter.slice(-1)].map(charset.unitOf)
    const lastBreak = byLine(charset)
    let saved = CELL_START
    return (units, from, to) => {
      let end = saved === QUOTED || units.subarray(from, to).includes(quote) ? -1 : lastBreak(units, from, to)
      let state = end < 0 ? saved : CELL_START
      for (let i = Math.max(from, end); i < to; i++) {
        const unit = units[i]
        if (state === QUOTED) {
          if (unit === quote) state = AFTER_QUOTE
        } else if (unit === lf || unit === cr) {
          end = i + 1
          state = CELL_START
        } else if (unit === separator) state = CELL_START
        else if (unit === quote) state = state === PLAIN ? PLAIN : QUOTED
        else if (unit !== space || state === AFTER_QUOTE) state = PLAIN
      }
      saved = state
      return end
    }
  }

/** The index after the first record that ends in the range, or -1. */
export const firstEnd = ({ unitOf }: Charset, scan: Scanner, units: Units, from: number, to: number): number => {
  const [lf, cr] = [unitOf('\n'), unitOf('\r')]
  let scanned = from
  for (let i = from; i < to; i++) {
    if (units[i] !== lf && (units[i] !== cr || units[i + 1] === lf)) continue
    if (scan(units, scanned, i + 1) === i + 1) return i + 1
    scanned = i + 1
  }
  scan(units, scanned, to)
  return -1
}

/** The length of units that more will follow, short of a last CR: that may be half of a CRLF. */
export const settledLength = ({ unitOf }: Charset, units: Units): number =>
  units[units.length - 1] === unitOf('\r') ? units.length - 1 : units.length

/** Counts the line breaks that start in the units. */
export const countBreaks = ({ unitOf }: Charset, units: Units, afterCr: boolean): number => {
  const [lf, cr] = [unitOf('\n'), unitOf('\r')]
  let count = afterCr && units[0] === lf ? -1 : 0
  for (let i = units.indexOf(lf); i >= 0; i = units.indexOf(lf, i + 1)) count++
  for (let i = units.indexOf(cr); i >= 0; i = units.indexOf(cr, i + 1)) if (units[i + 1] !== lf) count++
  return count
}
