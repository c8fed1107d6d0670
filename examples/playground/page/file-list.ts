/** The tab Files: what a program can read, and what it saved. */
import { counted, digits } from '../../../lib/support/words.js'
import { bytesOf, textIn } from '../content.js'
import type { Files } from '../protocol.js'
import { button, type Child, disclosure, fill, make, part, withAttributes } from './dom.js'

const LONGEST_PREVIEW = 5000

type Listing = ReadonlyArray<readonly [path: string, bytes: Uint8Array]>

const listingOf = (files: Files): Listing => Object.entries(files).map(([path, content]) => [path, bytesOf(content)])

const download = (path: string, bytes: Uint8Array): void => {
  const href = URL.createObjectURL(new Blob([bytes.slice()], { type: 'application/octet-stream' }))
  Object.assign(make('a', ''), { href, download: path.replaceAll('/', '-') }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

const previewOf = (bytes: Uint8Array): Child => {
  const text = textIn(bytes)
  if (text === undefined) return make('p', 'hint', 'This is not UTF-8 text, so it is not shown.')
  const note = `These are the first ${digits(LONGEST_PREVIEW)} characters. Download gives the whole file.`
  return [
    text.length > LONGEST_PREVIEW && make('p', 'hint', note),
    make('pre', 'listing', text.slice(0, LONGEST_PREVIEW))
  ]
}

const action = (verb: string, path: string, act: () => void): Child =>
  withAttributes(button('', act, verb), { 'aria-label': `${verb} ${path}` })

const section = (title: string, listing: Listing, onRemove?: (path: string) => void): Child =>
  listing.length > 0 && [
    make('h2', '', title),
    listing.map(([path, bytes]) =>
      make(
        'div',
        'file',
        disclosure([make('code', '', path), make('span', 'hint', counted(bytes.length, 'byte'))], previewOf(bytes)),
        action('Download', path, () => download(path, bytes)),
        onRemove && action('Remove', path, () => onRemove(path))
      )
    )
  ]

interface Shown {
  readonly linked: Files
  readonly own: Files
  readonly saved: ReadonlyMap<string, Uint8Array> | undefined
  readonly samples: Files
}

export const showFiles = ({ linked, own, saved, samples }: Shown, onRemove: (path: string) => void): void =>
  void fill(
    part('file-list'),
    section('From the link, and read in place of yours', listingOf(linked)),
    section('Yours', listingOf(own), onRemove),
    section('Saved by this run', Array.from(saved ?? [])),
    section('Samples', listingOf(samples))
  )
