/** Resolved paths as text. `node:path` would fold the `//` of a URL. */

/** A path, or a URL as text or as an object. */
export type Path = string | URL

/** A file, a folder, a glob or a comma list of those. Or several. */
export type Paths = Path | ReadonlyArray<Path>

const ROOT = /^(?:[a-z][a-z\d+.-]*:(?:\/\/[^/]*)?)?\/?$/i

/** Whether a path is `/`, a drive, or a URL with no path. */
export const isRoot = (path: string): boolean => ROOT.test(path)

/** The path of a name within a folder. */
export const child = (folder: string, name: string): string => (folder.endsWith('/') ? folder : `${folder}/`) + name

/** The last part of a path. */
export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

/** The folder that holds a path. A root keeps its slash. */
export const parentOf = (path: string): string => {
  const above = path.slice(0, path.lastIndexOf('/'))
  return isRoot(above) ? `${above}/` : above
}

/** Whether a path is a folder, or lies in it. */
export const isWithin = (folder: string, path: string): boolean => path === folder || path.startsWith(child(folder, ''))

/** What follows a folder in a path that is in it. Empty for the folder itself. */
export const below = (folder: string, path: string): string => path.slice(child(folder, '').length)

/** Undoes `below`. */
export const under = (folder: string, name: string): string => (name === '' ? folder : child(folder, name))

/** Whether a relative path, such as one from a journal, stays within its folder. */
export const isInside = (name: unknown): name is string =>
  typeof name === 'string' && !name.split(/[/\\]/).includes('..')

/** The folder of a relative path. Empty for a name alone. */
export const folderOf = (name: string): string => name.slice(0, Math.max(name.lastIndexOf('/'), 0))

/** Where Hadoop keeps the checksums of a file on a local disk. */
export const checksumFileOf = (path: string): string => child(parentOf(path), `.${nameOf(path)}.crc`)

/**
 * Keeps `_SUCCESS`, checksum files and what `hadoop fs -put` is still copying out of a job. As in Spark, a partition
 * folder such as `_day=1` is not hidden.
 */
export const isHidden = (name: string): boolean =>
  name.startsWith('.') || ((name.startsWith('_') || name.endsWith('._COPYING_')) && !name.includes('='))

/** There a backslash separates folders, and fewer characters can be in a name. */
export const isOnWindows = (): boolean =>
  (globalThis as { readonly process?: { readonly platform?: string } }).process?.platform === 'win32'

// `new URL` would take the `?` of a glob for a query, and the `#` of a name for a fragment.
const FILE_URL = /^file:(?:\/\/(?:localhost)?(?=\/)|(?!\/\/))(?:\/(?=[a-z]:\/))?/i

/** Whether a path has a scheme other than this machine's. Hadoop takes `hdfs:/data`, with one slash, for such a URL. */
export const isRemote = (path: string): boolean => !FILE_URL.test(path) && /^[a-z][a-z\d+.-]+:\//i.test(path)

/** Whether a path is an `http:` or `https:` URL, which can only be read. */
export const isOnWeb = (path: string): boolean => /^https?:\/\//i.test(path)

const unescapeUtf8 = (escapes: string): string =>
  new TextDecoder().decode(Uint8Array.from(escapes.split('%').slice(1), (hex) => parseInt(hex, 16)))

/** The path that a `file:` URL stands for. Any other path is left as it is. */
export const withoutFileScheme = (path: string): string =>
  FILE_URL.test(path) ? path.replace(FILE_URL, '').replace(/(?:%[\da-f]{2})+/gi, unescapeUtf8) : path

/** A path as errors, traces and profiles show it: a password or a signed query may be in a URL. */
export const withoutSecrets = (paths: Paths): string =>
  [paths]
    .flat()
    .map((path) =>
      String(path)
        // What follows a colon and is no port is a password, even with a slash in it, as AWS's secret keys have.
        .replace(/\b((?:https?|s3[an]?):\/\/)(?:[^/]*@|[^/:[]*:(?!\d*(?:[/?#]|$))[^@]*@)?/gi, '$1')
        .replace(/(\bhttps?:\/\/[^?#]*)[?#].*/is, '$1')
    )
    .join()
