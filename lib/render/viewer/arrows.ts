/** Draws the arrows between two rows of boxes. */
import { digits } from '../../support/words.js'
import type { Row } from '../html/page.js'
import { all, fill, shape } from './dom.js'
import { isHighlighted, tinted, type View } from './view.js'

const MOST_LABELS = 16
const HEAD = 7

interface End {
  readonly box: DOMRect
  x: number
}

interface Link {
  readonly from: End
  readonly to: End
  readonly target: number
  readonly count: number
  readonly chip: number | undefined
}

const boxesOf = (phase: Element): ReadonlyArray<ReadonlyArray<DOMRect>> =>
  all(phase, '.boxes').map((band) => Array.from(band.children, (box) => box.getBoundingClientRect()))

/** Arrows that share a box get places of their own along its edge, in the order of their other ends. */
const spread = (links: ReadonlyArray<Link>, end: 'from' | 'to', origin: number): void => {
  const other = end === 'from' ? 'to' : 'from'
  const sharing = new Map<DOMRect, Set<Link>>()
  for (const link of links) sharing.set(link[end].box, (sharing.get(link[end].box) ?? new Set<Link>()).add(link))
  for (const [box, group] of sharing) {
    const gap = Math.min(22, (0.7 * box.width) / group.size)
    const ordered = [...group].sort((a, b) => a[other].box.left - b[other].box.left)
    for (const [i, link] of ordered.entries())
      link[end].x = box.left - origin + box.width / 2 + gap * (i - (group.size - 1) / 2)
  }
}

const curve = ({ from, to }: Link, height: number): string =>
  ['M', from.x, 0, 'C', from.x, height * 0.55, to.x, height * 0.35, to.x, height - HEAD].join(' ')

export const drawArrows = (view: View, row: Row, svg: Element, above: Element, below: Element): void => {
  const [tops, bottoms] = [boxesOf(above), boxesOf(below)]
  const links = row.arrows.map(([side, from, toSide, to, count, chip]): Link => ({
    from: { box: tops[side][from], x: 0 },
    to: { box: bottoms[toSide][to], x: 0 },
    target: to,
    count,
    chip
  }))
  const { left, height } = svg.getBoundingClientRect()
  spread(links, 'from', left)
  spread(links, 'to', left)

  const heaviest = links.reduce((most, { count }) => Math.max(most, count), 1)
  const widthOf = ({ count }: Link, widest: number): number =>
    heaviest === 1 || count === 0 ? 1.5 : 1 + ((widest - 1) * count) / heaviest

  const arrowOf = (link: Link, width: number, emphasis: string): SVGElement => {
    const { from, to, count, chip } = link
    const [wing, neck] = [3.5 + width / 2, height - HEAD - 1]
    const isLabelled = count > 0 && chip === undefined && links.length <= MOST_LABELS
    const arrow = shape(
      'g',
      { class: `arrow ${emphasis}` },
      shape('path', { d: curve(link, height), 'stroke-width': width }),
      shape('polygon', { points: [to.x - wing, neck, to.x + wing, neck, to.x, height].join(' ') }),
      isLabelled && shape('text', { x: from.x + (to.x - from.x) * 0.216, y: height * 0.33 + 4 }, digits(count))
    )
    return tinted(arrow, chip === undefined ? undefined : view.chipOf(chip))
  }

  if (row.isShuffle && links.length > MOST_LABELS && below.querySelector('.compact') !== null) {
    // Too many to follow: all of them are drawn faintly, and those into the open partition stand out.
    const faint = shape('path', { d: links.map((link) => curve(link, height)).join(' '), 'stroke-width': 0.4 })
    const chosen = links.filter(({ target }) => target === view.state.partition)
    const strong = chosen.map((link) => arrowOf(link, widthOf(link, 2) * 0.7, 'strong'))
    fill(svg, shape('g', { class: 'arrow web' }, faint), strong)
    return
  }
  const isFollowed = ({ chip }: Link): boolean => chip !== undefined && isHighlighted(view, chip)
  const others = links.some(isFollowed) ? 'faint' : ''
  fill(
    svg,
    links.map((link) => (isFollowed(link) ? arrowOf(link, 3.5, 'strong') : arrowOf(link, widthOf(link, 6), others)))
  )
}
