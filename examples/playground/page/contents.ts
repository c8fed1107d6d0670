/** The table of contents, and the heading and prose of one page. */
import { counted } from '../../../lib/trace/words.js'
import type { Entry } from '../protocol.js'
import { byId, type Child, fill, link, make, part, rich, withAttributes } from './dom.js'
import { isSolved } from './storage.js'

type Entries = ReadonlyArray<Entry>

const isQuestion = ({ kind }: Entry): boolean => kind === 'exercise' || kind === 'prediction'

const isLesson = ({ kind }: Entry): boolean => kind === 'lesson'

export const showContents = (entries: Entries, current: Entry): void => {
  const dialog = byId('contents', HTMLDialogElement)
  const item = (entry: Entry): HTMLElement => {
    const mark =
      isSolved(entry.id) && withAttributes(make('span', 'tick', '✓'), { role: 'img', 'aria-label': 'solved' })
    const anchor = link(entry.id, entry.title, entry.kind === 'prediction' && make('small', '', 'predict'), mark)
    anchor.onclick = () => dialog.close()
    return make('li', '', entry === current ? withAttributes(anchor, { 'aria-current': 'page' }) : anchor)
  }
  const questions = entries.filter(isQuestion)
  const progress = `${questions.filter(({ id }) => isSolved(id)).length} of ${questions.length} solved`
  fill(part('progress'), progress)
  fill(
    part('chapters'),
    make('section', '', make('h3', '', 'Lessons'), make('ol', '', entries.filter(isLesson).map(item))),
    make('section', 'wide', make('h3', '', 'Exercises'), make('ol', '', questions.map(item)))
  )
}

const labelOf = (entries: Entries, entry: Entry): string => {
  if (entry.kind === 'playground') return 'Playground'
  const peers = entries.filter(isLesson(entry) ? isLesson : isQuestion)
  return `${isLesson(entry) ? 'Lesson' : 'Exercise'} ${peers.indexOf(entry) + 1} of ${peers.length}`
}

const limitsOf = (entry: Entry): Child => {
  if (entry.kind !== 'exercise') return undefined
  const { shuffles, moved } = entry.limits
  const limits = [
    ...(shuffles === undefined ? [] : [shuffles === 0 ? 'No shuffle' : `At most ${counted(shuffles, 'shuffle')}`]),
    ...(moved === undefined ? [] : [`At most ${counted(moved, 'record')} shuffled, of 200 in each input`])
  ]
  return (
    limits.length > 0 &&
    make(
      'p',
      'limits',
      limits.map((limit) => make('span', '', limit))
    )
  )
}

export const showHeading = (entries: Entries, entry: Entry): void => {
  const index = entries.indexOf(entry)
  const next = entries.at(index + 1)
  document.title = `${entry.title} · rdd-ts playground`
  fill(part('label'), labelOf(entries, entry))
  fill(
    part('pager'),
    index > 0 && link(entries[index - 1].id, '← Back'),
    next !== undefined && link(next.id, index === 0 ? 'Start the course →' : 'Next →')
  )
  const practice = entries.filter((other) => 'lesson' in other && other.lesson === entry.id)
  const items = practice.map(({ id, title }) => make('li', '', link(id, title)))
  fill(part('practice'), items.length > 0 && [make('h2', '', 'Exercises on this'), make('ul', '', items)])
  fill(part('title'), entry.title)
  fill(
    part('prose'),
    entry.prose.map((paragraph) => make('p', '', rich(paragraph))),
    limitsOf(entry),
    entry.kind === 'lesson' && make('p', 'experiment', make('b', '', 'Try it. '), rich(entry.experiment))
  )
}
