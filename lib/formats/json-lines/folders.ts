/** How the fields of partition folders meet those of the lines. A line's own field comes first. */
import type { FileSystem } from '../../algebra/host.js'
import { linesOf } from '../../support/lines.js'
import { isObject } from '../../support/realm.js'
import { limitsOf } from '../limits.js'
import { type PartitionField, partitionFields } from '../partition-fields.js'
import type { FileSplit } from '../splits.js'
import { decodeReplacing } from '../text/charset.js'
import { byLine } from '../text/framing.js'
import { type RowReading, withinHeap } from '../text/options.js'
import { byteBlocks } from '../text/records.js'
import { withText } from '../text/text-file.js'
import { valueIn } from '../json/parse.js'

/** Whether JSON text may spell a key, as it is or with escapes. */
const keyTest = (name: string): ((text: string) => boolean) => {
  const quoted = JSON.stringify(name)
  const escapes = name.split('').map((unit) => `u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
  const escape = new RegExp(`\\\\(?:${[...escapes, ...(name.includes('/') ? ['/'] : [])].join('|')})`, 'i')
  return (text) => text.includes(quoted) || (text.includes('\\') && escape.test(text))
}

/** The partition fields that no line of a file has. With no header to say so, all of it is searched for their names. */
export const constantsOf = (
  fileSystem: FileSystem,
  { file }: FileSplit,
  options: RowReading
): ReadonlyArray<PartitionField> =>
  withText(fileSystem, file, withinHeap(options), (text) => {
    let constants = partitionFields(file, options.schema)
    for (const { bytes } of byteBlocks(text, byLine, text.origin, Infinity)) {
      const block = decodeReplacing(text.charset, bytes)
      constants = constants.filter(([name]) => {
        const mayHave = keyTest(name)
        const lines = mayHave(block) ? linesOf(block).filter(mayHave) : []
        return !lines.some((line) =>
          valueIn(line, limitsOf(options)).some((row) => isObject(row) && Object.hasOwn(row, name))
        )
      })
      if (constants.length === 0) break
    }
    return constants
  })
