/** Draws the rows of the current scene, and keeps their highlights and arrows up to date. */
import type { Row, Scene } from '../html/page.js'
import { drawArrows } from './arrows.js'
import { boxOf, rowOf } from './boxes.js'
import { all, type Child, dropdown, fill, make, shape, withAttributes } from './dom.js'
import { isHighlighted, type View } from './view.js'

const HINT = 'Pick a record to see how it was made and why it is there. The keys ← and → change the step.'

const legendOf = ({ caption }: Row): HTMLElement =>
  make(
    'div',
    'legend',
    caption === undefined ? make('p', 'hint', HINT) : make('p', 'caption', make('b', '', caption.heading), caption.text)
  )

export const drawRows = (view: View, diagram: HTMLElement, { rows }: Scene): void => {
  // The width of a row decides how it is drawn, so an empty one is laid out first.
  const slots = rows.map(() => make('div', 'row'))
  fill(
    diagram,
    rows.map((row, index) => make('div', row.isShuffle ? 'phase shuffle' : 'phase', legendOf(row), slots[index]))
  )
  const room = slots[0].clientWidth
  rows.forEach((row, index) => {
    const crosses = row.arrows.some(([side, from, toSide, to]) => side !== toSide || from !== to)
    const gap = index === 0 ? [] : [shape('svg', { 'aria-hidden': true, class: crosses ? 'tall' : '' })]
    slots[index].replaceWith(...gap, rowOf(view, row, room))
  })
}

/** The contents of the open partition, in each row that is drawn as columns. */
export const openedPartition = (view: View, diagram: HTMLElement): Child => {
  const { partition } = view.state
  const bands = all(diagram, '.compact .band').map(({ dataset }) => view.page.bands[Number(dataset.band)])
  if (bands.length === 0) return undefined
  // Columns can be too narrow for a finger, so a list opens partitions too.
  const indices = Array.from({ length: Math.max(...bands.map(({ boxes }) => boxes.length)) }, (_, i) => String(i))
  const chooser = dropdown('Partition to open', indices, partition, view.openPartition)
  const contents = bands
    .filter(({ boxes }) => partition < boxes.length)
    .map(({ title, boxes }) => make('section', 'band', make('h3', '', title), boxOf(view, boxes[partition], partition)))
  const hint = make('span', 'hint', ' or pick a column')
  return [
    make('h3', '', 'Inside partition ', withAttributes(chooser, { 'data-focus': 'partition' }), hint),
    make('div', 'boxes', contents)
  ]
}

/** The partition that failed, or else the one with the most records. */
export const notablePartition = ({ page }: View, { rows }: Scene): number => {
  const { bands } = rows.find(({ isShuffle }) => isShuffle) ?? rows[rows.length - 1]
  const counts = page.bands[bands[0]].boxes.map(({ failed, count }) => (failed ? Infinity : count))
  return Math.max(counts.indexOf(Math.max(...counts)), 0)
}

export const highlight = (view: View, root: HTMLElement): void => {
  const { page, state } = view
  root.classList.toggle('selecting', state.selected !== undefined)
  for (const chip of all(root, '.chip')) {
    const id = Number(chip.dataset.id)
    chip.ariaPressed = String(chip.classList.toggle('selected', id === state.selected?.id))
    chip.classList.toggle('source', state.sources.has(id))
  }
  for (const band of all(root, '.compact .band'))
    all(band, '.column').forEach((column, index) => {
      const isSource = page.bands[Number(band.dataset.band)].boxes[index].chips.some(([id]) => isHighlighted(view, id))
      column.ariaPressed = String(index === state.partition)
      column.classList.toggle('source', isSource)
    })
  const phases = all(root, '.phase')
  phases.forEach((phase, index) => {
    const svg = phase.querySelector('svg')
    if (svg !== null) drawArrows(view, page.scenes[state.scene].rows[index], svg, phases[index - 1], phase)
  })
}
