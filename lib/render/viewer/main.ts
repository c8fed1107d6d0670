/** The script of a trace page: one viewer for each trace in the page's data. */
import type { Document } from '../html/page.js'
import { fill, make } from './dom.js'
import { createViewer, failedScene } from './viewer.js'

const { heading, traces } = JSON.parse(document.getElementById('data')?.textContent ?? '') as Document
const viewers = traces.map(({ page }) => createViewer(page))
const columns = traces.map(({ title }, i) =>
  make('section', '', title !== '' && make('h2', 'trace-title', title), viewers[i].element)
)
const main = make('main', traces.length > 1 ? 'traces several' : 'traces')
document.body.append(fill(main, heading !== '' && make('h1', '', heading), columns))

// The keys move the viewer that has the focus, or else all of them.
addEventListener('keydown', (event) => {
  const focused = viewers.filter(({ element }) => element.contains(document.activeElement))
  for (const { onKey } of focused.length > 0 ? focused : viewers) onKey(event)
})

const showLinked = (): void =>
  traces.forEach(({ page, start }, i) => {
    const linked = page.scenes.findIndex(({ step }) => `#${step ?? 0}` === location.hash)
    const wanted = location.hash === '' ? [failedScene(page), start] : [linked]
    viewers[i].show(wanted.find((scene) => scene >= 0) ?? 0)
  })
addEventListener('hashchange', showLinked)
showLinked()
