/** What the parts of one viewer share. */
import type { Chip, Page } from '../html/page.js'

export interface State {
  scene: number
  /** The partition that is open, where partitions are drawn as columns. */
  partition: number
  selected: Chip | undefined
  /** The ids of all records that the selected one was made from. */
  sources: ReadonlySet<number>
}

export interface View {
  readonly page: Page
  readonly state: Readonly<State>
  readonly chipOf: (id: number) => Chip
  readonly show: (scene: number) => void
  readonly select: (chip: Chip | undefined) => void
  readonly openPartition: (index: number) => void
}

export const isHighlighted = ({ state }: View, id: number): boolean =>
  id === state.selected?.id || state.sources.has(id)

/** Gives an element the colour of a record's key. */
export const tinted = <E extends HTMLElement | SVGElement>(element: E, chip: Chip | undefined): E => {
  if (chip?.hue === undefined) return element
  element.classList.add('keyed')
  element.style.setProperty('--hue', String(chip.hue))
  return element
}
