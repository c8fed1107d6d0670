/** The part of the page's script that draws the arrows between two rows of boxes. */
export const arrowScript = `
const MOST_LABELS = 16
const HEAD = 7

const shape = (tag, attributes, ...children) => {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag)
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value)
  element.append(...present(children))
  return element
}

const slotsOf = (phase) =>
  [...phase.querySelectorAll('.boxes')].map((band) => [...band.children].map((box) => box.getBoundingClientRect()))

// Arrows that share a box get places of their own along its edge, in the order of their other ends.
const spread = (links, end, other, origin) => {
  const sharing = new Map()
  for (const link of links) sharing.set(link[end], (sharing.get(link[end]) ?? new Set()).add(link))
  for (const [box, group] of sharing) {
    const gap = Math.min(22, (0.7 * box.width) / group.size)
    const ordered = [...group].sort((a, b) => a[other].left - b[other].left)
    ordered.forEach((link, i) => (link[end + 'X'] = box.left - origin + box.width / 2 + gap * (i - (group.size - 1) / 2)))
  }
}

const curve = ({ fromX, toX }, height) =>
  ['M', fromX, 0, 'C', fromX, height * 0.55, toX, height * 0.35, toX, height - HEAD].join(' ')

const arrowOf = (link, height, width, emphasis, isLabelled) => {
  const { fromX, toX, count, chip } = link
  const wing = 3.5 + width / 2
  const arrow = shape('g', { class: 'arrow ' + emphasis },
    shape('path', { d: curve(link, height), 'stroke-width': width }),
    shape('polygon', { points: [toX - wing, height - HEAD - 1, toX + wing, height - HEAD - 1, toX, height].join(' ') }),
    isLabelled && shape('text', { x: fromX + (toX - fromX) * 0.216, y: height * 0.33 + 4 }, digits(count)))
  tint(arrow, chips.get(chip))
  return arrow
}

const drawGap = (svg, row, above, below) => {
  const [tops, bottoms] = [slotsOf(above), slotsOf(below)]
  const links = row.arrows.map(([side, from, toSide, to, count, chip]) =>
    ({ from: tops[side][from], to: bottoms[toSide][to], source: from, target: to, count, chip }))
  const { left, height } = svg.getBoundingClientRect()
  spread(links, 'from', 'to', left)
  spread(links, 'to', 'from', left)
  const heaviest = links.reduce((most, { count }) => Math.max(most, count), 1)
  const widthOf = ({ count }, widest) => (heaviest === 1 || count === 0 ? 1.75 : 1 + ((widest - 1) * count) / heaviest)
  if (row.isShuffle && links.length > MOST_LABELS && below.querySelector('.compact')) {
    // Too many to follow: all of them make a faint web, and those into the open partition stand out.
    const web = shape('path', { d: links.map((link) => curve(link, height)).join(' '), 'stroke-width': 0.4 })
    const chosen = links.filter((link) => link.target === state.partition)
    svg.replaceChildren(shape('g', { class: 'arrow web' }, web), ...chosen.map((link) => arrowOf(link, height, widthOf(link, 2) * 0.7, 'strong', false)))
    return
  }
  const isFollowing = links.some((link) => link.chip !== undefined && isLit(link.chip))
  svg.replaceChildren(...links.map((link) => {
    const emphasis = !isFollowing ? '' : isLit(link.chip) ? 'strong' : 'faint'
    const isLabelled = link.count > 0 && link.chip === undefined && links.length <= MOST_LABELS
    return arrowOf(link, height, emphasis === 'strong' ? 3.5 : widthOf(link, 6), emphasis, isLabelled)
  }))
}

const drawArrows = () => {
  const phases = byId('diagram').children
  page.scenes[state.scene].rows.forEach((row, index) => {
    if (index === 0) return
    const svg = phases[index].querySelector('svg')
    svg.classList.toggle('tall', row.arrows.some(([side, from, toSide, to]) => side !== toSide || from !== to))
    drawGap(svg, row, phases[index - 1], phases[index])
  })
}
`
