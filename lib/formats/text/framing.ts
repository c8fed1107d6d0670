/** Where records end, found in undecoded text. */
import type { Charset, Units } from './charset.js'

/**
 * Scans on from where the last call stopped, and gives the index after the last record that ends in the range, or -1.
 * A range never ends between CR and LF.
 */
export type Scanner = (units: Units, from: number, to: number) => number

/** How the records of a format end. */
export interface Framing {
  /** What a record is called in a message. */
  readonly noun: 'line' | 'row' | 'record'
  /** Makes a scanner that stands at the start of a record. */
  readonly scanner: (charset: Charset) => Scanner
  /** What ends a record, if not a line break. */
  readonly delimiter?: ReadonlyArray<number>
}

/** Records that end at LF, CRLF or CR. */
export const byLine: Framing = {
  noun: 'line',
  scanner: ({ unitOf }) => {
    const [lf, cr] = [unitOf('\n'), unitOf('\r')]
    return (units, from, to) => {
      for (let i = to - 1; i >= from; i--) if (units[i] === lf || units[i] === cr) return i + 1
      return -1
    }
  }
}

/** The index after the first record that ends in the range, or -1. */
export const firstEnd = (
  { unitOf }: Charset,
  { delimiter }: Framing,
  scan: Scanner,
  units: Units,
  from: number,
  to: number
): number => {
  const [last, cr] = delimiter === undefined ? [unitOf('\n'), unitOf('\r')] : [delimiter.at(-1), -1]
  let scanned = from
  for (let i = from; i < to; i++) {
    if (units[i] !== last && (units[i] !== cr || units[i + 1] === last)) continue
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
