/** The list of jobs, and that of the current job's steps. Of a loop, each list shows one round. */
import type { Round } from '../html/page.js'
import { button, type Child, dropdown, make, withAttributes } from './dom.js'
import type { View } from './view.js'

/** A job or a step, with its first scene. */
interface Entry {
  readonly scene: number
  readonly round: Round | undefined
  readonly label: string
  readonly group: string
  readonly isCurrent: boolean
}

/** Lets the reader go to the same place in another round. */
const roundChooser = (view: View, entries: ReadonlyArray<Entry>, { loop, index, count }: Round): HTMLElement => {
  const inRound = (wanted: number): ReadonlyArray<Entry> =>
    entries.filter(({ round }) => round?.loop === loop && round.index === wanted)
  const rounds = [...new Set(entries.flatMap(({ round }) => (round?.loop === loop ? round.index : [])))]
  const position = inRound(index).findIndex(({ isCurrent }) => isCurrent)
  const labels = rounds.map((each) => `Round ${each} of ${count}`)
  const chooser = dropdown('Round', labels, rounds.indexOf(index), (chosen) => {
    const members = inRound(rounds[chosen])
    view.show((members.find((_, i) => i === position) ?? members[0]).scene)
  })
  return withAttributes(chooser, { 'data-focus': `loop ${loop}` })
}

const listOf = (view: View, className: string, entries: ReadonlyArray<Entry>): HTMLElement => {
  const current = entries.find(({ isCurrent }) => isCurrent)?.round
  const open = new Map(current === undefined ? [] : [[current.loop, current.index]])
  for (const { round } of entries) if (round !== undefined && !open.has(round.loop)) open.set(round.loop, round.index)
  const visible = entries.filter(({ round }) => round === undefined || round.index === open.get(round.loop))
  const list = make('div', className)
  let group = list
  visible.forEach(({ scene, round, label, group: name, isCurrent }, i) => {
    const before = i === 0 ? undefined : visible[i - 1]
    if (name !== before?.group) group = list.appendChild(make('div', 'group', name !== '' && make('span', '', name)))
    if (round !== undefined && round.loop !== before?.round?.loop) group.append(roundChooser(view, entries, round))
    const item = button(round === undefined ? '' : 'looped', () => view.show(scene), label)
    group.append(isCurrent ? withAttributes(item, { 'aria-current': 'step' }) : item)
  })
  return list
}

export const navigation = (view: View): Child => {
  const { page, state } = view
  const current = page.scenes[state.scene].job
  const jobs = page.jobs.map(({ label, round }, index) => ({
    scene: page.scenes.findIndex(({ job }) => job === index),
    round,
    label,
    group: '',
    isCurrent: index === current
  }))
  const steps = page.scenes.flatMap(({ job, round, title, stage, failure, isShuffle }, scene): Array<Entry> => {
    const label = `${failure === undefined ? '' : '✗ '}${isShuffle ? '⇄ ' : ''}${title}`
    return job === current ? [{ scene, round, label, group: stage, isCurrent: scene === state.scene }] : []
  })
  return [jobs.length > 1 && listOf(view, 'jobs', jobs), listOf(view, 'steps', steps)]
}
