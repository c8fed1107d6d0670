/** Partitions as a table for a terminal. */
import { padded, widest, widthOf } from '../support/columns.js'
import { counted, digits } from '../support/words.js'
import { total } from '../trace/measures.js'
import type { Lines } from './phrases.js'

export const WIDTH = 100
const MOST_PARTITIONS = 64
const GAP = '  '

export interface TableRow {
  readonly count: number
  readonly cells: Lines
  readonly notes: Lines
}

/** The widths of as many columns as fit. */
const columnsFor = (rows: ReadonlyArray<TableRow>, room: number): ReadonlyArray<number> => {
  const sizes = rows.map(({ cells }) => cells.map(widthOf))
  const longest = sizes.reduce((most, { length }) => Math.max(most, length), 1)
  for (let columns = Math.min(longest, Math.floor(room / (1 + GAP.length))); ; columns--) {
    const widths = new Array<number>(columns).fill(0)
    for (const row of sizes) row.forEach((size, i) => (widths[i % columns] = Math.max(widths[i % columns], size)))
    if (columns === 1 || widths.reduce((all, width) => all + GAP.length + width) <= room) return widths
  }
}

/** A line or more for each partition: its index, its count, and its records in columns. */
export const table = (all: ReadonlyArray<TableRow>): Lines => {
  const rows = all.slice(0, MOST_PARTITIONS)
  const indexWidth = `p${rows.length - 1}`.length
  const countWidth = widest(rows.map(({ count }) => digits(count)))
  const margin = (index: string, count: string): string =>
    `${index.padEnd(indexWidth)} │ ${count.padStart(countWidth)} │ `
  const room = WIDTH - 6 - margin('', '').length
  const widths = columnsFor(rows, room)
  const lines = rows.flatMap(({ count, cells, notes }, index) => {
    const texts: Array<string> = []
    for (let at = 0; at < cells.length; at += widths.length) {
      const line = cells.slice(at, at + widths.length).map((cell, column) => padded(cell, widths[column]))
      texts.push(line.join(GAP).trimEnd())
    }
    const note = notes.length === 0 ? '' : `(${notes.join(', ')})`
    const last = texts.pop()
    if (last === undefined) texts.push(note)
    else if (note === '' || widthOf(last + GAP + note) <= room) texts.push(last + GAP + note)
    else texts.push(last, note)
    return texts.map((text, i) => ((i === 0 ? margin(`p${index}`, digits(count)) : margin('', '')) + text).trimEnd())
  })
  const rest = all.slice(MOST_PARTITIONS)
  if (rest.length === 0) return lines
  return [...lines, `… and ${counted(rest.length, 'more partition')} with ${counted(total(rest), 'record')}`]
}
