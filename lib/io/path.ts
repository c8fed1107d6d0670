/** Resolved paths as text. `node:path` would fold the `//` of a URL. */

/** A path, or a URL as text or as an object. */
export type Path = string | URL

/** A file, a folder, a glob or a comma list of those. Or several. */
export type Paths = Path | ReadonlyArray<Path>

const ROOT = /^(?:[a-z][a-z\d+.-]*:(?:\/\/[^/]*)?)?\/?$/i

export const isRoot = (path: string): boolean => ROOT.test(path)

export const child = (folder: string, name: string): string => (folder.endsWith('/') ? folder : `${folder}/`) + name

export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

export const parentOf = (path: string): string => {
  const above = path.slice(0, path.lastIndexOf('/'))
  return isRoot(above) ? `${above}/` : above
}

/** Hadoop's rule, which keeps `_SUCCESS` and checksum files out of a job. */
export const isHidden = (name: string): boolean => name.startsWith('_') || name.startsWith('.')
