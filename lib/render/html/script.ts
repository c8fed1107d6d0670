import { arrowScript } from './script-arrows.js'
import { inspectorScript } from './script-inspector.js'

/** Draws a `Page`. Data enters the document only as text nodes. */
export const script = `
'use strict'
const page = JSON.parse(document.getElementById('data').textContent)
const chips = new Map(page.chips.map((chip) => [chip.id, chip]))
const state = { scene: 0, partition: 0, selected: undefined, sources: new Set() }
const NARROWEST_BOX = 78

const byId = (id) => document.getElementById(id)
const digits = (n) => n.toLocaleString('en-US')
const counted = (n, noun) => digits(n) + ' ' + noun + (n === 1 ? '' : 's')
const present = (children) => children.flat().filter(Boolean)
const fill = (id, ...children) => byId(id).replaceChildren(...present(children))
const make = (tag, className, ...children) => {
  const element = document.createElement(tag)
  element.className = className
  element.append(...present(children))
  return element
}
const button = (className, onclick, ...children) => Object.assign(make('button', className, ...children), { onclick })
const tint = (element, chip) => {
  if (chip?.hue === undefined) return
  element.classList.add('keyed')
  element.style.setProperty('--hue', chip.hue)
}
const isLit = (id) => id === state.selected || state.sources.has(id)

const chipButton = ([id, tag]) => {
  const chip = chips.get(id)
  const { text, keyLength: end } = chip
  const parts = end === undefined ? [text] : ['[', make('b', '', text.slice(1, end + 1)), text.slice(end + 1)]
  const element = button('chip', () => pick(element, id), parts, tag && make('small', '', tag))
  element.dataset.id = id
  tint(element, chip)
  return element
}

const boxOf = (box, index) => {
  const more = box.count - box.chips.length
  const notes = [more > 0 && '… ' + digits(more) + ' more', box.note || (box.count === 0 && 'empty')].filter(Boolean)
  const name = make('b', '', 'p', make('span', 'long', 'artition '), String(index))
  return make('div', box.failed ? 'box failed' : 'box',
    make('p', '', name, make('span', '', counted(box.count, 'record'))),
    make('div', 'chips', box.chips.map(chipButton), notes.length > 0 && make('span', 'note', notes.join(', '))))
}

// Where boxes would be too narrow to read, a partition is a column as high as its count.
const columnsOf = (boxes, room) => {
  const highest = Math.max(1, ...boxes.map((box) => box.count))
  const labelEvery = [1, 2, 5, 10, 20, 50].find((n) => (n * room) / boxes.length > 20)
  return boxes.map((box, index) => {
    const level = make('i', '')
    level.style.height = (box.count === 0 ? 0 : Math.max(2, (46 * box.count) / highest)) + 'px'
    const label = make('span', '', index % labelEvery === 0 && String(index))
    const column = button(box.failed ? 'column failed' : 'column', () => openPartition(index), level, label)
    column.title = column.ariaLabel = 'partition ' + index + ', ' + counted(box.count, 'record')
    column.dataset.partition = index
    return column
  })
}

const rowOf = (row, room) => {
  const count = row.bands.reduce((n, band) => n + page.bands[band].boxes.length, 0)
  const isCompact = count * NARROWEST_BOX > room
  return make('div', isCompact ? 'row compact' : 'row', row.bands.map((index) => {
    const { title, boxes, rest } = page.bands[index]
    const scale = ': a column for each partition, as high as its count'
    const band = make('section', 'band', make('h3', '', title + (isCompact ? scale : '')),
      make('div', 'boxes', isCompact ? columnsOf(boxes, (room * boxes.length) / count) : boxes.map(boxOf)),
      rest && make('p', 'note', rest))
    band.style.flexGrow = Math.max(boxes.length, 1)
    band.dataset.band = index
    return band
  }))
}

// Columns can be too narrow for a finger, so a list opens partitions too.
const chooserOf = (length) => {
  const chooser = make('select', '', Array.from({ length }, (_, index) => new Option(String(index))))
  chooser.ariaLabel = 'Partition to open'
  chooser.selectedIndex = state.partition
  chooser.onchange = () => {
    openPartition(chooser.selectedIndex)
    document.querySelector('select').focus()
  }
  return chooser
}

const drawOpened = () => {
  const bands = [...document.querySelectorAll('.compact .band')].map((element) => page.bands[element.dataset.band])
  const contents = bands.filter(({ boxes }) => state.partition < boxes.length).map(({ title, boxes }) =>
    make('section', 'band', make('h3', '', title), boxOf(boxes[state.partition], state.partition)))
  fill('opened', bands.length > 0 && [
    make('h2', '', 'Inside partition ', chooserOf(Math.max(...bands.map(({ boxes }) => boxes.length))), make('span', 'hint', ' or pick a column')),
    make('div', 'boxes', contents)])
}

const light = () => {
  document.body.classList.toggle('selecting', state.selected !== undefined)
  for (const element of document.querySelectorAll('.chip')) {
    const id = Number(element.dataset.id)
    element.classList.toggle('selected', id === state.selected)
    element.classList.toggle('source', state.sources.has(id))
    element.ariaPressed = id === state.selected
  }
  for (const column of document.querySelectorAll('.column')) {
    const index = Number(column.dataset.partition)
    const box = page.bands[column.closest('.band').dataset.band].boxes[index]
    column.ariaPressed = index === state.partition
    column.classList.toggle('source', box.chips.some(([id]) => isLit(id)))
  }
  drawArrows()
}

const openPartition = (index) => {
  state.partition = index
  drawOpened()
  light()
}

const legendOf = ({ caption }) =>
  make('div', 'legend', caption === undefined
    ? make('p', 'hint', 'Pick a record to see where it came from and why it is there. The keys ← and → change the step.')
    : make('p', 'caption', make('b', '', caption.heading), caption.text))

const fullestPartition = ({ rows }) => {
  const counts = page.bands[(rows.find((row) => row.isShuffle) ?? rows.at(-1)).bands[0]].boxes.map((box) => (box.failed ? Infinity : box.count))
  return Math.max(counts.indexOf(Math.max(...counts)), 0)
}

const drawScene = () => {
  const scene = page.scenes[state.scene]
  const phases = scene.rows.map((row) => make('div', row.isShuffle ? 'phase shuffle' : 'phase', legendOf(row), make('div', 'row')))
  fill('diagram', phases)
  phases.forEach((phase, index) => {
    const row = rowOf(scene.rows[index], phase.lastChild.clientWidth)
    phase.lastChild.replaceWith(...(index === 0 ? [row] : [shape('svg', { 'aria-hidden': true }), row]))
  })
  openPartition(state.partition)
}

const drawAlerts = (failure) =>
  fill('alerts',
    (failure ?? page.error) && make('p', 'alert failed', '✗ ' + (failure ?? page.error)),
    page.notices.map((notice) => make('p', 'alert', notice)))

const show = (index) => {
  const scene = page.scenes[index]
  if (scene === undefined) return
  state.scene = index
  state.partition = fullestPartition(scene)
  fill('title', '#' + scene.step + ' ' + scene.title)
  fill('summary', scene.summary)
  byId('previous').ariaDisabled = index === 0
  byId('next').ariaDisabled = index === page.scenes.length - 1
  const steps = byId('steps')
  const pills = steps.querySelectorAll('button')
  pills.forEach((pill, i) => (pill.ariaCurrent = i === index ? 'step' : null))
  steps.scrollLeft = pills[index].offsetLeft - (steps.clientWidth - pills[index].offsetWidth) / 2
  drawAlerts(scene.failure)
  drawScene()
}

const sceneOf = (step) => page.scenes.findIndex((scene) => scene.step === step)

const drawSteps = () => {
  let stages, stage
  page.scenes.forEach((scene, index) => {
    const before = page.scenes[index - 1]
    if (scene.job !== before?.job) byId('steps').append(make('div', 'job', make('p', '', scene.job), (stages = make('div', 'stages'))))
    if (scene.stage !== before?.stage) stages.append((stage = make('div', 'stage', make('span', '', 'Stage ' + scene.stage))))
    stage.append(button('', () => show(index), scene.failure && '✗ ', scene.isShuffle && '⇄ ', '#' + scene.step + ' ' + scene.title))
  })
}

const drawAdvice = () =>
  fill('advice', page.advice.length > 0 && make('h2', '', 'Advice'), page.advice.map(({ step, message }) =>
    make('p', 'finding', message, sceneOf(step) >= 0 && button('', () => show(sceneOf(step)), 'Show #' + step))))
${arrowScript}${inspectorScript}
const keys = new Map([
  ['ArrowLeft', () => show(state.scene - 1)],
  ['ArrowRight', () => show(state.scene + 1)],
  ['Home', () => show(0)],
  ['End', () => show(page.scenes.length - 1)],
  ['Escape', () => select(undefined)]
])
byId('previous').onclick = keys.get('ArrowLeft')
byId('next').onclick = keys.get('ArrowRight')
drawAlerts()
fill('result', page.result && make('p', 'alert', page.result))
drawAdvice()
if (page.scenes.length === 0) document.querySelector('header').hidden = true
else {
  addEventListener('keydown', (event) => {
    if (!keys.has(event.key) || event.altKey || event.ctrlKey || event.metaKey || event.target.matches('select')) return
    event.preventDefault()
    keys.get(event.key)()
  })
  // A phone changes the height as it scrolls, which needs no new layout.
  let width = innerWidth
  addEventListener('resize', () => {
    if (innerWidth !== width) drawScene()
    width = innerWidth
  })
  const linked = () => show(Math.max(location.hash === '' ? page.scenes.findIndex((scene) => scene.failure) : sceneOf(Number(location.hash.slice(1))), 0))
  addEventListener('hashchange', linked)
  drawSteps()
  linked()
}
`
