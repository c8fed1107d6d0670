/**
 * S3 and HTTP are asynchronous, and a `FileSystem` is not. So all requests are made by one service, on the driver's
 * event loop, and synchronous code reaches it with these calls, which are plain data.
 */
import { Failure, isFailure } from '../../algebra/error.js'
import type { Content, FileStatus, FolderEntry, Move } from '../../algebra/host.js'
import { isOnWeb } from '../path.js'

/** A file as it was listed. Any other version of it is `FileChanged`. */
export interface Version extends Pick<FileStatus, 'size' | 'version'> {
  readonly path: string
}

export interface Range {
  readonly start: number
  readonly end: number
}

export interface Questions {
  readonly resolve: (path: string) => string
  readonly stat: (path: string) => FileStatus | undefined
  readonly list: (folder: string) => ReadonlyArray<FolderEntry>
  /** Gives all the bytes of the range. */
  readonly read: (file: Version, range: Range) => Uint8Array
}

/** The first argument of each is a path that it changes. */
export interface Changes {
  /** One part of a file. Nothing shows before `close`. */
  readonly write: (path: string, bytes: Uint8Array) => void
  readonly close: (path: string, lastBytes: Uint8Array) => void
  readonly createAll: (first: string, files: ReadonlyArray<readonly [string, ReadonlyArray<Content>]>) => void
  readonly move: (folder: string, moves: ReadonlyArray<Move>) => void
  readonly remove: (path: string) => void
  readonly removeAll: (first: string, paths: ReadonlyArray<string>) => void
  readonly mkdir: (path: string) => void
}

type CallOf<Table extends Record<keyof Table, (...args: never) => unknown>> = {
  [Name in keyof Table]: readonly [Name, ...Parameters<Table[Name]>]
}[keyof Table]

export type Change = CallOf<Changes>
export type Call = CallOf<Questions> | Change

/** The two ways to end a call early. Their reason is the `Failure` to report. */
export interface Stops {
  /** Ends its requests at once. */
  readonly signal: AbortSignal
  /** Leaves each of its requests a short time and no retry. A save needs that time to clean up. */
  readonly hurry?: AbortSignal
}

/** The asynchronous side of some calls. */
export type Serving<Table> = {
  readonly [Name in keyof Table]: Table[Name] extends (...args: infer Args) => infer A
    ? (stops: Stops, ...args: Args) => Promise<A>
    : never
}

/** The result of a call under way. A worker waits for it, and on the driver's thread it throws `notYet`. */
export type Answer<A> = () => A

/** S3 asks for 5 MiB in a part, and allows 10,000 parts. Doubling after each 1,000, they hold its largest object. */
export const partSize = (index: number): number => 8 * 2 ** (20 + Math.floor(index / 1000))

/** The same for all reads of one version of a file. */
export const keyOf = ({ path, size, version = '' }: Version): string => `${size} ${version} ${path}`

export const isOnS3 = (path: string): boolean => /^s3a?:\/\//i.test(path)

export const isServed = (path: string): boolean => isOnS3(path) || isOnWeb(path)

/** Unwinds work that will be run again. Tagged `Io`, which no format takes for damage. */
export const notYet = new Failure({ _tag: 'Io', code: 'EAGAIN', message: 'a request has not been answered yet.' })

export const asFailure = (thrown: unknown): Failure =>
  isFailure(thrown) ? thrown : new Failure({ _tag: 'Io', message: `a request failed with ${(thrown as Error).name}.` })
