/** Steps through one trace inside an element. A document can hold several viewers. */
import type { Page, Scene } from '../html/page.js'
import { callList } from './boxes.js'
import { drawRows, highlight, notablePartition, openedPartition } from './diagram.js'
import { all, button, type Child, fill, make, withAttributes } from './dom.js'
import { inspection, sourcesOf } from './inspector.js'
import { navigation } from './navigation.js'
import type { State, View } from './view.js'

export interface Viewer {
  readonly element: HTMLElement
  /** Draws a scene. The element has to be in the document by then. */
  readonly show: (scene: number) => void
  readonly onKey: (event: KeyboardEvent) => void
}

/** Redraws a part. If the keyboard was in it, the keyboard stays on the same control, or on the current step. */
const redraw = (part: HTMLElement, contents: Child): void => {
  const focused = all(part, ':focus').at(0)
  const list = focused?.closest('.jobs, .steps')?.className ?? 'steps'
  fill(part, contents)
  if (focused === undefined) return
  const same = all(part, '[data-focus]').find(({ dataset }) => dataset.focus === focused.dataset.focus)
  ;(same ?? all(part, `.${list} [aria-current]`).at(0))?.focus({ preventScroll: true })
}

const headingOf = ({ title, meaning, summary, code, location }: Scene): Child => [
  make('h2', 'title', title),
  location !== undefined && make('span', 'location', `${location.file}:${location.line}`),
  make('p', 'meaning', meaning, ' ', make('span', 'summary', summary)),
  code.length > 0 && make('pre', 'code', code.join('\n'))
]

const alertsOf = ({ error, notices }: Page, failure = error): Child => [
  failure !== undefined && make('p', 'alert failed', `✗ ${failure}`),
  notices.map((notice) => make('p', 'alert', notice))
]

const adviceOf = ({ page, show }: View): Child => [
  page.advice.length > 0 && make('h3', '', 'Advice'),
  page.advice.map(({ step, message }) => {
    const scene = page.scenes.findIndex((each) => each.step === step)
    return make('p', 'finding', message, scene >= 0 && button('', () => show(scene), `Show #${step}`))
  })
]

export const createViewer = (page: Page, onScene?: (scene: Scene, index: number) => void): Viewer => {
  const state: State = { scene: 0, partition: 0, selected: undefined, sources: new Set() }
  const chips = new Map(page.chips.map((chip) => [chip.id, chip]))
  const [heading, alerts, diagram, opened, calls] = ['heading', 'alerts', 'diagram', 'opened', 'calls'].map((name) =>
    make('div', name)
  )
  const nav = withAttributes(make('nav', ''), { 'aria-label': 'Jobs and steps' })
  const inspector = withAttributes(make('aside', ''), { 'aria-label': 'Selected record', 'aria-live': 'polite' })
  const element = make('div', 'viewer')
  let drawnWidth = 0

  const view: View = {
    page,
    state,
    chipOf: (id) => chips.get(id) ?? { id, text: '', band: 0, from: [], cut: 0 },
    show: (index) => {
      if (index < 0 || index >= page.scenes.length) return
      const scene = page.scenes[index]
      const hadFocus = element.contains(document.activeElement)
      state.scene = index
      previous.ariaDisabled = String(index === 0)
      next.ariaDisabled = String(index === page.scenes.length - 1)
      redraw(nav, navigation(view))
      for (const list of all(nav, '.jobs, .steps'))
        for (const { offsetLeft, offsetWidth } of all(list, '[aria-current]'))
          list.scrollLeft = offsetLeft - (list.clientWidth - offsetWidth) / 2
      fill(heading, headingOf(scene))
      fill(alerts, alertsOf(page, scene.failure))
      fill(
        calls,
        scene.calls.texts.length > 0 && [make('h3', '', 'Calls'), make('div', 'chips', callList(scene.calls))]
      )
      drawnWidth = element.clientWidth
      drawRows(view, diagram, scene)
      view.openPartition(notablePartition(view, scene))
      if (hadFocus && !element.contains(document.activeElement)) next.focus({ preventScroll: true })
      onScene?.(scene, index)
    },
    select: (chip) => {
      state.selected = chip
      state.sources = sourcesOf(view, chip)
      const hadFocus = inspector.contains(document.activeElement)
      fill(inspector, chip !== undefined && inspection(view, chip))
      if (hadFocus) (all(inspector, '.chip').at(0) ?? next).focus({ preventScroll: true })
      element.style.setProperty('--inspector', `${inspector.offsetHeight}px`)
      highlight(view, element)
    },
    openPartition: (index) => {
      state.partition = index
      redraw(opened, openedPartition(view, diagram))
      highlight(view, element)
    }
  }

  const back = (): void => view.show(state.scene - 1)
  const forward = (): void => view.show(state.scene + 1)
  const previous = withAttributes(button('', back, '←'), { 'aria-label': 'Previous step', title: 'Previous step (←)' })
  const next = withAttributes(button('', forward, '→'), { 'aria-label': 'Next step', title: 'Next step (→)' })
  const keys = new Map([
    ['ArrowLeft', back],
    ['ArrowRight', forward],
    ['Home', () => view.show(0)],
    ['End', () => view.show(page.scenes.length - 1)],
    ['Escape', () => view.select(undefined)]
  ])

  heading.ariaLive = 'polite'
  const result = make('div', 'result', page.result !== undefined && make('p', 'alert', page.result))
  fill(alerts, alertsOf(page))
  fill(
    element,
    page.scenes.length > 0 && [make('div', 'bar', nav, previous, next), heading],
    make('div', 'scene', alerts, diagram, opened, calls, result, make('div', 'advice', adviceOf(view))),
    inspector
  )

  // A phone changes the height as it scrolls, which needs no new layout.
  const resizes = new ResizeObserver(() => {
    if (!element.isConnected) resizes.disconnect()
    else if (element.clientWidth !== drawnWidth) requestAnimationFrame(() => view.show(state.scene))
  })
  resizes.observe(element)

  const onKey = (event: KeyboardEvent): void => {
    const act = keys.get(event.key)
    if (act === undefined || event.altKey || event.ctrlKey || event.metaKey) return
    if (event.target instanceof HTMLSelectElement) return
    event.preventDefault()
    act()
  }
  return { element, show: view.show, onKey }
}

/** The scene of a failure, or -1. */
export const failedScene = ({ scenes }: Page): number => scenes.findIndex(({ failure }) => failure !== undefined)
