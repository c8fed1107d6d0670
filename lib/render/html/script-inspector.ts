/** The part of the page's script that follows a selected record back to its sources. */
export const inspectorScript = `
const MOST_LISTED = 12

const sourcesOf = (id) => {
  const sources = new Set(chips.get(id)?.from)
  for (const source of sources) for (const earlier of chips.get(source).from) sources.add(earlier)
  return sources
}

// A record that has lost its key is where the records that it was made from were sent.
const reasonsFor = (chip) => {
  if (chip.why !== undefined) return [chip.why]
  return [...new Set(chip.from.map((id) => chips.get(id)).flatMap(({ why, isSent }) => (isSent ? why : [])))].slice(0, 2)
}

const sourceLines = () => {
  const byBand = new Map()
  for (const id of [...state.sources].sort((a, b) => a - b)) {
    const { band, partition } = chips.get(id)
    if (!byBand.has(band)) byBand.set(band, [])
    byBand.get(band).push([id, 'p' + partition])
  }
  return [...byBand].filter(([band]) => !page.bands[band].isEcho).sort(([a], [b]) => b - a).map(([band, found]) =>
    make('div', 'chips', make('span', 'hint', 'from ' + page.bands[band].title), found.slice(0, MOST_LISTED).map(chipButton),
      found.length > MOST_LISTED && make('span', 'note', '… ' + digits(found.length - MOST_LISTED) + ' more')))
}

const drawInspector = () => {
  const chip = chips.get(state.selected)
  if (chip === undefined) return fill('inspector')
  const isCutFurtherBack = [...state.sources].some((id) => chips.get(id).cut > 0)
  fill('inspector',
    button('close', () => select(undefined), 'Clear'),
    make('div', 'chips', chipButton([chip.id]), 'in partition ' + chip.partition + ' of ' + page.bands[chip.band].title),
    reasonsFor(chip).map((reason) => make('p', 'why', reason)),
    make('div', 'sources', sourceLines()),
    chip.cut > 0 && make('p', 'note', 'Not shown: ' + counted(chip.cut, 'record') + ' that it was made from.'),
    isCutFurtherBack && make('p', 'note', 'Some earlier records were counted, but not kept.'),
    chip.cut + chip.from.length === 0 && make('p', 'note', 'It was made here, from no other record.'))
}

const select = (id) => {
  state.selected = id
  state.sources = sourcesOf(id)
  drawInspector()
  light()
}

// The inspector rises over the page, and must not cover what was picked.
const pick = (element, id) => {
  select(id === state.selected ? undefined : id)
  document.body.style.setProperty('--inspector', byId('inspector').offsetHeight + 'px')
  element.scrollIntoView({ block: 'nearest' })
}
`
