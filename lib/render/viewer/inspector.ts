/** Says how the selected record was made, and follows it back to its sources. */
import { counted } from '../../support/words.js'
import type { Calls, Chip } from '../html/page.js'
import { callList, chipButton, more } from './boxes.js'
import { button, type Child, make } from './dom.js'
import type { View } from './view.js'

const MOST_LISTED = 12

export const sourcesOf = ({ chipOf }: View, chip: Chip | undefined): ReadonlySet<number> => {
  const sources = new Set(chip?.from)
  for (const source of sources) for (const earlier of chipOf(source).from) sources.add(earlier)
  return sources
}

const sentInputsOf = ({ chipOf }: View, { from }: Chip): ReadonlyArray<Chip> =>
  from.map(chipOf).filter(({ isSent }) => isSent)

/** A record that has lost its key is where the records that it was made from were sent. */
const reasonsFor = (view: View, chip: Chip): ReadonlyArray<string> =>
  chip.why === undefined
    ? [...new Set(sentInputsOf(view, chip).flatMap(({ why }) => why ?? []))].slice(0, 2)
    : [chip.why]

/** One operator makes calls on both sides of its shuffle. */
const callLines = (view: View, chip: Chip): Child => {
  const line = (label: string, calls: Calls | undefined): Child =>
    calls !== undefined && make('div', 'chips', make('span', 'hint', label), callList(calls))
  const before = sentInputsOf(view, chip).filter(({ calls }) => calls !== undefined)
  return [
    before
      .slice(0, MOST_LISTED)
      .map(({ partition, calls }) => line(`in p${partition ?? 0}, before the shuffle`, calls)),
    line(before.length > 0 ? 'after the shuffle' : 'made by', chip.calls)
  ]
}

const sourceLines = (view: View): Child => {
  const byBand = new Map<number, Array<Chip>>()
  for (const chip of [...view.state.sources].sort((a, b) => a - b).map(view.chipOf))
    byBand.set(chip.band, [...(byBand.get(chip.band) ?? []), chip])
  return [...byBand]
    .filter(([band]) => !view.page.bands[band].isRepeat)
    .sort(([a], [b]) => b - a)
    .map(([band, chips]) =>
      make(
        'div',
        'chips',
        make('span', 'hint', `from ${view.page.bands[band].title}`),
        chips.slice(0, MOST_LISTED).map(({ id, partition }) => chipButton(view, [id, `p${partition ?? 0}`])),
        more(chips.length - MOST_LISTED)
      )
    )
}

export const inspection = (view: View, chip: Chip): Child => {
  const { partition, band, cut, from } = chip
  const place =
    partition === undefined ? 'on the driver' : `in partition ${partition} of ${view.page.bands[band].title}`
  const isCutFurtherBack = [...view.state.sources].some((id) => view.chipOf(id).cut > 0)
  return [
    button('close', () => view.select(undefined), 'Clear'),
    make('div', 'chips', chipButton(view, [chip.id]), place),
    make('div', 'sources', callLines(view, chip)),
    reasonsFor(view, chip).map((reason) => make('p', 'why', reason)),
    make('div', 'sources', sourceLines(view)),
    cut > 0 && make('p', 'note', `Not shown: ${counted(cut, 'record')} that it was made from.`),
    isCutFurtherBack && make('p', 'note', 'Some earlier records were counted, but not kept.'),
    cut + from.length === 0 && chip.why === undefined && make('p', 'note', 'It was made here, from no other record.')
  ]
}
