/** Hive's names for the folders of a partitioned table, such as `year=2024`. */
import { isOnWindows, isRoot, nameOf, parentOf } from './path.js'

/** The value of a folder whose rows have null in its column. */
const NULL_FOLDER = '__HIVE_DEFAULT_PARTITION__'

// eslint-disable-next-line no-control-regex -- Hive escapes the control characters
const UNSAFE = /[\x00-\x1f\x7f"#%'*/:=?\\{[\]^]/g

/** Of ASCII, as `%2F`. */
export const escapeCharacter = (unsafe: string): string =>
  `%${unsafe.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`

const escape = (text: string): string => {
  const escaped = text.replace(UNSAFE, escapeCharacter)
  // Windows also drops a dot from the end of a name.
  return isOnWindows() ? escaped.replace(/[ <>|]|\.$/g, escapeCharacter) : escaped
}

/** Text that readers would take for null has its first letter escaped. */
const escapeValue = (text: string): string =>
  text === NULL_FOLDER || /^null$/i.test(text) ? text.replace(/^./, escapeCharacter) : escape(text)

/** Undoes such escapes. Hive escapes only ASCII. DuckDB and Arrow also escape the bytes of UTF-8. */
export const unescape = (text: string): string =>
  text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes)
    } catch {
      return String.fromCharCode(
        ...escapes
          .split('%')
          .slice(1)
          .map((hex) => parseInt(hex, 16))
      )
    }
  })

/** The folder for a column's value. Neither can add a level or leave the table. */
export const folderName = (column: string, value: string | null): string =>
  // A leading dot would hide the folder.
  `${escape(column).replace(/^\./, '%2E')}=${value === null ? NULL_FOLDER : escapeValue(value)}`

/** Whether a name has the form `column=value`. */
export const isPartitionFolder = (name: string): boolean => name.indexOf('=') > 0

/** Undoes `folderName`. */
export const parseFolderName = (name: string): readonly [column: string, value: string | null] => {
  const at = name.indexOf('=')
  const value = name.slice(at + 1)
  return [unescape(name.slice(0, at)), value === NULL_FOLDER ? null : unescape(value)]
}

/** A folder, and then each folder above it of which it is a partition: `t/a=1/b=2`, `t/a=1`, `t`. */
export const tablesAround = (folder: string): ReadonlyArray<string> =>
  isPartitionFolder(nameOf(folder)) && !isRoot(folder) ? [folder, ...tablesAround(parentOf(folder))] : [folder]
