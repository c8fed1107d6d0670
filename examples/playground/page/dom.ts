import { type Child, make } from '../../../lib/render/viewer/dom.js'

export * from '../../../lib/render/viewer/dom.js'

/** An element of index.html. */
export const byId = <E extends HTMLElement>(id: string, type: new () => E): E => {
  const element = document.getElementById(id)
  if (element instanceof type) return element
  throw new Error(`The page has no ${type.name} #${id}`)
}

export const part = (id: string): HTMLElement => byId(id, HTMLElement)

/** Prose in which code stands between backticks. */
export const rich = (text: string): Child =>
  text.split('`').map((piece, index) => (index % 2 === 0 ? piece : make('code', '', piece)))

export const link = (id: string, ...children: ReadonlyArray<Child>): HTMLAnchorElement =>
  Object.assign(make('a', '', children), { href: `#${id}` })

export const disclosure = (summary: Child, ...children: ReadonlyArray<Child>): HTMLDetailsElement =>
  make('details', '', make('summary', '', summary), children)
