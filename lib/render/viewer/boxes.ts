/** Draws rows of partitions, and the records in them. */
import { counted, digits } from '../../support/words.js'
import type { Box, Calls, Row } from '../html/page.js'
import { button, type Child, make, withAttributes } from './dom.js'
import { tinted, type View } from './view.js'

const NARROWEST_BOX = 78
const TALLEST_COLUMN = 46

export const more = (count: number): Child => count > 0 && make('span', 'note', `… ${digits(count)} more`)

export const callList = ({ texts, cut }: Calls): Child => [texts.map((text) => make('code', 'call', text)), more(cut)]

export const chipButton = (view: View, [id, tag]: Box['chips'][number]): HTMLElement => {
  const chip = view.chipOf(id)
  const { text, keyLength: end } = chip
  const parts = end === undefined ? text : ['[', make('b', '', text.slice(1, end + 1)), text.slice(end + 1)]
  const pick = (): void => {
    view.select(chip === view.state.selected ? undefined : chip)
    // The inspector rises over the page, and must not cover what was picked.
    element.scrollIntoView({ block: 'nearest' })
  }
  const element = button('chip', pick, parts, tag !== undefined && make('small', '', tag))
  return tinted(withAttributes(element, { 'data-id': id }), chip)
}

export const boxOf = (view: View, box: Box, index: number): HTMLElement => {
  const chips = box.chips.map((chip) => chipButton(view, chip))
  if (box.work !== undefined) {
    const lines = box.work.map(([label, text]) => [make('dt', '', label), make('dd', '', make('code', '', text))])
    const result = chips.length > 0 && [make('dt', '', box.note), make('dd', 'chips', chips)]
    return make('div', 'box driver', make('p', '', make('b', '', 'driver')), make('dl', '', lines, result))
  }
  const cut = box.count - chips.length
  const notes = [cut > 0 ? `… ${digits(cut)} more` : '', box.note || (box.count === 0 ? 'empty' : '')].filter(Boolean)
  const name = make('b', '', 'p', make('span', 'long', 'artition '), String(index))
  return make(
    'div',
    box.failed ? 'box failed' : 'box',
    make('p', '', name, make('span', '', counted(box.count, 'record'))),
    make('div', 'chips', chips, notes.length > 0 && make('span', 'note', notes.join(', ')))
  )
}

/** Where boxes would be too narrow to read, a partition is a column as high as its count. */
const columnsOf = (view: View, boxes: ReadonlyArray<Box>, room: number): Child => {
  const highest = Math.max(1, ...boxes.map(({ count }) => count))
  const labelEvery = [1, 2, 5, 10, 20].find((n) => (n * room) / boxes.length > 20) ?? 50
  return boxes.map(({ count, failed }, index) => {
    const level = make('i', '')
    level.style.height = `${count === 0 ? 0 : Math.max(2, (TALLEST_COLUMN * count) / highest)}px`
    const label = make('span', '', index % labelEvery === 0 && String(index))
    const column = button(failed ? 'column failed' : 'column', () => view.openPartition(index), level, label)
    const title = `partition ${index}, ${counted(count, 'record')}`
    return withAttributes(column, { title, 'aria-label': title, 'data-partition': index })
  })
}

/** Draws a row into `room` pixels. */
export const rowOf = (view: View, row: Row, room: number): HTMLElement => {
  const count = row.bands.reduce((n, band) => n + view.page.bands[band].boxes.length, 0)
  const isCompact = count > 1 && count * NARROWEST_BOX > room
  const bands = row.bands.map((index) => {
    const { title, boxes, rest } = view.page.bands[index]
    const contents = isCompact
      ? columnsOf(view, boxes, (room * boxes.length) / count)
      : boxes.map((box, partition) => boxOf(view, box, partition))
    const band = make(
      'section',
      'band',
      make('h3', '', title, isCompact && ': a column for each partition, as high as its count'),
      make('div', 'boxes', contents),
      rest !== '' && make('p', 'note', rest)
    )
    band.style.flexGrow = String(Math.max(boxes.length, 1))
    return withAttributes(band, { 'data-band': index })
  })
  return make('div', isCompact ? 'row compact' : 'row', bands)
}
