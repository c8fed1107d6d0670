/** Where the elements of an async source wait for their jobs: as bytes, in memory and then in files. */
import type { FileSystem, FileWriter } from '../../algebra/host.js'
import { Failure, isFailure } from '../../algebra/error.js'
import type { TaskContext } from '../../algebra/node.js'
import { child } from '../../io/path.js'
import { host as localHost, makeTempFolder } from '../../io/platform.js'
import { type Classes, decodePage, encodePage } from '../../serialization/index.js'
import { portable, portableValue } from '../../support/portable.js'
import { Batches } from '../../support/runs.js'
import { firstIndexWhere } from '../../support/search.js'

interface FileRange {
  readonly path: string
  readonly position: number
  readonly length: number
}

/** Elements that have no bytes, such as functions, stay as they are. */
type Content =
  { readonly bytes: Uint8Array } | { readonly file: FileRange } | { readonly items: ReadonlyArray<unknown> }

type StoredPage = Content & { readonly from: number; readonly to: number }

/** The elements from `from` up to `to`, and the pages that hold them. */
export interface Split {
  readonly from: number
  readonly to: number
  readonly pages: ReadonlyArray<StoredPage>
  readonly isLocal: boolean
  /** As a function, so that the classes travel with their code. */
  readonly prototypeOf: Classes['prototypeOf'] | undefined
}

export interface Storage {
  /** How many bytes stay in memory. */
  readonly budget: number
  readonly tempDir: string | undefined
  /** A folder that all workers can read, in place of `tempDir`. */
  readonly shared: { readonly fileSystem: FileSystem; readonly folder: string } | undefined
}

const lookUpIn = portable(
  'asyncSource/lookUpIn',
  (prototypes: ReadonlyArray<object>) => (id: number) => prototypes.at(id)
)

export class PageStore {
  length = 0
  private readonly pages: Array<StoredPage> = []
  private readonly prototypes: Array<object> = []
  private bytesInMemory = 0
  private folder: string | undefined
  private open: { readonly path: string; readonly writer: FileWriter; size: number } | undefined

  constructor(private readonly storage: Storage) {}

  /** Gives the size in bytes, if the elements have one. */
  append(items: ReadonlyArray<unknown>): number | undefined {
    const bytes = this.encoded(items)
    const content = bytes === undefined ? { items } : this.stored(bytes)
    this.pages.push({ ...content, from: this.length, to: (this.length += items.length) })
    return bytes?.length
  }

  split(from: number, to: number): Split {
    const { pages, prototypes, storage } = this
    this.closeFile()
    const first = firstIndexWhere(pages.length, (i) => pages[i].to > from)
    const end = firstIndexWhere(pages.length, (i) => pages[i].from >= to)
    const prototypeOf = prototypes.length === 0 ? undefined : lookUpIn([...prototypes])
    return { from, to, pages: pages.slice(first, end), isLocal: storage.shared === undefined, prototypeOf }
  }

  remove(): void {
    try {
      this.closeFile()
    } finally {
      if (this.folder !== undefined) this.fileSystem().remove(this.folder)
    }
  }

  private encoded(items: ReadonlyArray<unknown>): Uint8Array | undefined {
    const { prototypes } = this
    const idOf = (prototype: object): number =>
      prototypes.includes(prototype) ? prototypes.indexOf(prototype) : prototypes.push(prototype) - 1
    try {
      return encodePage({ items }, { idOf, prototypeOf: (id) => prototypes[id] })
    } catch (thrown) {
      if (isFailure(thrown) && thrown.error._tag === 'NotSerializable') return undefined
      throw thrown
    }
  }

  private stored(bytes: Uint8Array): Content {
    if ((this.bytesInMemory += bytes.length) <= this.storage.budget) return { bytes }
    const file = (this.open ??= this.createFile())
    file.writer.write(bytes)
    file.size += bytes.length
    return { file: { path: file.path, position: file.size - bytes.length, length: bytes.length } }
  }

  private fileSystem(): FileSystem {
    return (this.storage.shared ?? localHost).fileSystem
  }

  private createFile(): NonNullable<PageStore['open']> {
    const { shared, tempDir } = this.storage
    this.folder ??=
      shared === undefined
        ? makeTempFolder(tempDir)
        : child(shared.fileSystem.resolve(shared.folder), `rdd-ts-${globalThis.crypto.randomUUID()}`)
    this.fileSystem().mkdir(this.folder)
    const path = child(this.folder, `pages-${this.pages.length}`)
    return { path, writer: this.fileSystem().create(path), size: 0 }
  }

  private closeFile(): void {
    const { open } = this
    this.open = undefined
    open?.writer.close()
  }
}

const unreadable = (path: string): Failure =>
  new Failure({
    _tag: 'Io',
    file: path,
    message:
      `the driver put elements in ${path}, which is cut short or is not on this machine. ` +
      'On a cluster, set the stagingDir option to a folder that all hosts share, such as one on HDFS.'
  })

const readRange = (fileSystem: FileSystem, { path, position, length }: FileRange): Uint8Array => {
  if (fileSystem.stat(path) === undefined) throw unreadable(path)
  const reader = fileSystem.open(path)
  try {
    const bytes = new Uint8Array(length)
    for (let got = 0; got < length;) {
      const count = reader.read(bytes.subarray(got), position + got)
      if (count === 0) throw unreadable(path)
      got += count
    }
    return bytes
  } finally {
    reader.close()
  }
}

function* batchesOf(split: Split, { host }: TaskContext): Iterable<ReadonlyArray<unknown>> {
  const classes: Classes = { idOf: () => undefined, prototypeOf: split.prototypeOf ?? (() => undefined) }
  const bytesOf = (page: Exclude<Content, { readonly items: unknown }>): Uint8Array =>
    'bytes' in page ? page.bytes : readRange((split.isLocal ? localHost : host).fileSystem, page.file)
  for (const page of split.pages) {
    const { items } = 'items' in page ? page : decodePage(bytesOf(page), classes)
    yield items.slice(Math.max(0, split.from - page.from), split.to - page.from)
  }
}

export const readSplit = portableValue(
  'asyncSource/readSplit',
  (split: Split, context: TaskContext): Iterable<unknown> => new Batches(batchesOf(split, context))
)
