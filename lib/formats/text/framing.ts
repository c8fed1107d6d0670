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

/** Where a scan stands. After `closed`, a second quote is an escaped one, and the cell goes on. */
type Place = 'cellStart' | 'plain' | 'quoted' | 'closed'

/** A CSV row ends at a line break outside quotes. Only a quote that starts a cell opens them: `5" nail` is plain. */
export const byRow =
  (delimiter: string): Framing =>
  (charset) => {
    const marks = ['\n', '\r', '"', ' ', delimiter.slice(-1)].map(charset.unitOf)
    let saved: Place = 'cellStart'
    // It goes from quote to quote, and looks back from each only as far as it has to.
    return (units, from, to) => {
      const [lf, cr, quote, space, separator] = marks
      let place = saved
      let end = -1
      let at = units.subarray(from, to).includes(quote) ? from : to
      for (let gap = from; gap < to; gap = ++at) {
        while (at < to && units[at] !== quote) at++
        if (place !== 'quoted' && at > gap) {
          let last = at - 1
          while (last >= gap && units[last] === space && space !== separator) last--
          if (last < gap) place = place === 'closed' ? 'plain' : place
          else place = units[last] === separator || units[last] === lf || units[last] === cr ? 'cellStart' : 'plain'
          while (last >= gap && units[last] !== lf && units[last] !== cr) last--
          if (last >= gap) end = last + 1
        }
        if (at < to && place !== 'plain') place = place === 'quoted' ? 'closed' : 'quoted'
      }
      saved = place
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
