/** Rows on their way to the folders of `partitionBy`. */
import { invalidData } from '../../algebra/error.js'
import { schemaOf } from '../../schema/read.js'
import { codecOf, type Field } from '../../schema/schema.js'
import { shapeOf } from '../../schema/shape.js'
import { describe } from '../../support/describe.js'
import { isObject } from '../../support/realm.js'
import { hasFields, rowEncoder } from '../elements.js'
import type { RowWriting, Warn } from '../format.js'
import { isExact } from './exact.js'
import type { WriteOptions } from './write.js'

/** For a codec that keeps a column's type: checks an encoded value, and spells it in one way, so that it has one folder. */
const folderSpelling = ({ name, schema }: Field): ((value: unknown) => unknown) | undefined => {
  const leaf = shapeOf(schema).leaves.find(isExact)
  if (leaf === undefined) return undefined
  const codec = codecOf(leaf)
  return (value) => {
    const decoded = codec.decode(value)
    if (decoded._tag === 'Left')
      throw invalidData(`the field ${name} has to be ${codec.name}, but is ${describe(value)}.`)
    const encoded = codec.encode(decoded.right)
    // Spark and DuckDB name the folder of a timestamp with a space, and with no zone.
    return leaf.name === 'epoch' || leaf.name === 'localTimestamp'
      ? String(encoded).replace('T', ' ').replace('Z', '')
      : encoded
  }
}

/** For `partitionBy`: rows are encoded before they are sorted, and keep only the codec's fields. */
export const rowWriting = (
  options: WriteOptions,
  columns: ReadonlyArray<string>,
  warn?: Warn
): RowWriting<WriteOptions> => {
  const schema = schemaOf(options.codec)
  const fields = (shapeOf(schema).fields ?? []).map((field) => ({
    name: field.name,
    spell: columns.includes(field.name) ? folderSpelling(field) : undefined
  }))
  const encode = rowEncoder(options.codec, warn)
  const toRow = (element: unknown): unknown => {
    const row = encode(element)
    if (!isObject(row) || !hasFields(row)) return row
    const entries = fields.map(({ name, spell }): readonly [string, unknown] => {
      const value: unknown = Reflect.get(row, name)
      return [name, spell !== undefined && value !== null && value !== undefined ? spell(value) : value]
    })
    return Object.fromEntries(entries)
  }
  return { toRow, options: { ...options, isEncoded: true } }
}
