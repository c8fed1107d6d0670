/** Builds elements. Strings enter the document only as text nodes, so data can never become markup. */

export type Child = Node | string | false | undefined | ReadonlyArray<Child>

const nodesOf = (child: Child): Array<Node | string> => {
  if (child === false || child === undefined || child === '') return []
  return typeof child === 'string' || child instanceof Node ? [child] : child.flatMap(nodesOf)
}

export const fill = <E extends Element>(element: E, ...children: ReadonlyArray<Child>): E => {
  element.replaceChildren(...nodesOf(children))
  return element
}

export const make = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: ReadonlyArray<Child>
): HTMLElementTagNameMap[Tag] => {
  const element = fill(document.createElement(tag), children)
  if (className !== '') element.className = className
  return element
}

export const withAttributes = <E extends Element>(
  element: E,
  attributes: Readonly<Record<string, string | number | boolean>>
): E => {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value))
  return element
}

export const shape = (
  tag: keyof SVGElementTagNameMap,
  attributes: Readonly<Record<string, string | number | boolean>>,
  ...children: ReadonlyArray<Child>
): SVGElement => fill(withAttributes(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes), children)

export const button = (className: string, onclick: () => void, ...children: ReadonlyArray<Child>): HTMLButtonElement =>
  Object.assign(make('button', className, children), { onclick })

export const dropdown = (
  label: string,
  options: ReadonlyArray<string>,
  selected: number,
  onChoose: (index: number) => void
): HTMLSelectElement => {
  const items = options.map((text) => make('option', '', text))
  const select = withAttributes(make('select', '', items), { 'aria-label': label })
  select.selectedIndex = selected
  select.onchange = () => onChoose(select.selectedIndex)
  return select
}

export const all = (root: Element, selector: string): ReadonlyArray<HTMLElement> =>
  Array.from(root.querySelectorAll<HTMLElement>(selector))
