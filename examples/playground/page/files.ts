/** The files that a program can read: the samples, and those that the learner adds. */
import { counted, shortened } from '../../../lib/trace/words.js'
import type { Files } from '../protocol.js'
import { button, byId, type Child, disclosure, fill, make, part, withAttributes } from './dom.js'

const MOST_BYTES = 1_000_000
const LONGEST_PREVIEW = 5000

/** Paths are globs and comma lists, so those signs cannot be in a name, and readers skip names that start with `_`. */
const pathFor = (name: string): string => name.replace(/[^\p{L}\p{N} ._()-]/gu, '-').replace(/^[._]+/, '') || 'file'

const textOf = async (file: File): Promise<string> => {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} is larger than 1 MB. Try it with its first lines.`)
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(await file.arrayBuffer())
  } catch {
    throw new Error(`${file.name} is not UTF-8 text. Save it as UTF-8, and add it again.`)
  }
}

export const acceptFiles = (onAdd: (path: string, text: string) => void, onRefuse: (message: string) => void): void => {
  const add = (files: FileList | null | undefined): void => {
    for (const file of Array.from(files ?? []))
      textOf(file).then(
        (text) => onAdd(pathFor(file.name), text),
        (error: unknown) => onRefuse((error as Error).message)
      )
  }
  const picker = byId('picker', HTMLInputElement)
  part('add-file').onclick = () => picker.click()
  picker.onchange = () => {
    add(picker.files)
    picker.value = ''
  }
  const onDrag = (event: DragEvent): void => {
    if (event.dataTransfer?.types.includes('Files') !== true) return
    event.preventDefault()
    event.stopPropagation()
    document.body.classList.toggle('dropping', event.type === 'dragover')
    if (event.type === 'drop') add(event.dataTransfer.files)
  }
  // While capturing, since the editor would paste a dropped file into the code.
  for (const type of ['dragover', 'dragleave', 'drop'] as const) addEventListener(type, onDrag, true)
}

const listed = (files: Files, action: (path: string) => Child): Child =>
  Object.entries(files).map(([path, text]) => {
    const size = make('span', 'hint', counted(new Blob([text]).size, 'byte'))
    const preview = disclosure([make('code', '', path), size], make('pre', 'listing', shortened(text, LONGEST_PREVIEW)))
    return make('div', 'file', preview, action(path))
  })

export const showFiles = (samples: Files, own: Files, saved: Files, onRemove: (path: string) => void): void => {
  const remove = (path: string): Child =>
    withAttributes(
      button('', () => onRemove(path), 'Remove'),
      { 'aria-label': `Remove ${path}` }
    )
  const section = (title: string, files: Files, action: (path: string) => Child = () => undefined): Child =>
    Object.keys(files).length > 0 && [make('h2', '', title), listed(files, action)]
  fill(
    part('file-list'),
    section('Yours', own, remove),
    section('Saved by this run', saved),
    section('Samples', samples)
  )
}
