/** The fields that a file's rows get from the names of the folders above it. */
import type { ListedFile } from '../io/listing.js'
import { isPartitionFolder, parseFolderName } from '../io/partition-folders.js'
import { type Codec, decodedBy, type Field, type Schema } from '../schema/schema.js'
import { accepts, type Leaf, shapeOf } from '../schema/shape.js'
import { memoized } from '../support/once.js'
import { dropsDigits, inPatternOf, isTooFine, plainValue, readingsOf } from './partition-values.js'
import { rejectsField } from './validation.js'

/** The name of a field, and its value in every row of a file. */
export type PartitionField = readonly [name: string, value: unknown]

/** The loosest rule by which a format matches names: `First Name`, `first_name` and `firstName` are one. */
export const simplify = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]/g, '')

const foldersAbove = (path: string): ReadonlyArray<string> => path.split('/').slice(0, -1)

type Test = (value: unknown) => boolean

/** A codec that shows no structure, such as one of `io-ts/Decoder`, shows by its errors what a field takes. */
const byItsErrors = (row: Codec, name: string): ReadonlyArray<Test> => {
  const test: Test = (value) => {
    try {
      const decoded = row.decode({ [name]: value })
      return decoded._tag === 'Right' || !rejectsField(decoded.left, name)
    } catch {
      // The row that it was given lacks the other fields.
      return true
    }
  }
  return test(Symbol()) ? [] : [test]
}

/** None, unless the leaf names the field. */
const testsFor = (leaf: Leaf, name: string): ReadonlyArray<Test> => {
  if (leaf.kind === 'custom') return byItsErrors(leaf.codec, name)
  const field = leaf.kind === 'struct' ? leaf.fields.find((one) => one.name === name) : undefined
  return field ? [(value) => (field.optional && value === undefined) || accepts(field.schema, value)] : []
}

const openTests = (leaf: Leaf): ReadonlyArray<Test> =>
  leaf.kind === 'dictionary' ? [(value) => accepts(leaf.value, value)] : leaf.kind === 'unknown' ? [() => true] : []

/** The first reading that passes a test. Failing that the text, for the codec to reject. */
const valueFor = (tests: ReadonlyArray<Test>, text: string | null): unknown => {
  const readings = readingsOf(text)
  const at = readings.findIndex((reading) => tests.some((test) => test(reading)))
  return readings[Math.max(at, 0)]
}

/**
 * Each value is in the form that the codec's field takes, and is not yet validated. A folder that the reader's own
 * path names counts only if the codec has its field, so that `/runs/id=7/people.csv` adds nothing unasked. Names match
 * as the format's columns do: exactly, or else once `canonical` has made them alike.
 */
export const partitionFields = (
  { path, depth = 0 }: ListedFile,
  schema: Schema,
  canonical = (name: string): string => name
): ReadonlyArray<PartitionField> => {
  if (!path.includes('=')) return []
  const { leaves, fields: declared = [] } = shapeOf(schema)
  const names = declared.map(({ name }) => name)
  const folders = foldersAbove(path)
  const fields = folders.flatMap((folder, i): ReadonlyArray<PartitionField> => {
    if (!isPartitionFolder(folder)) return []
    const [column, text] = parseFolderName(folder)
    const name = names.includes(column) ? column : (names.find((one) => canonical(one) === canonical(column)) ?? column)
    const named = leaves.flatMap((leaf) => testsFor(leaf, name))
    const tests = named.length > 0 || i < folders.length - depth ? named : leaves.flatMap(openTests)
    const field = declared.find((one) => one.name === name)?.schema
    return tests.length > 0 ? [[name, valueFor(tests, field && text !== null ? inPatternOf(field, text) : text)]] : []
  })
  return [...new Map(fields)]
}

/** A partition folder whose name may not be read as it was meant. */
type Doubt = (folder: string, text: string, field: Field, file: string) => string | undefined

/** Older DuckDB named the folder of nulls `k=NULL`, and Spark gives that name to the text. */
const ambiguousNull: Doubt = (folder, _, { schema, optional }, file) => {
  if (!folder.endsWith('=NULL') || !accepts(schema, 'NULL')) return undefined
  if (!optional && !accepts(schema, null) && !accepts(schema, undefined)) return undefined
  const prefix = folder.slice(0, -'NULL'.length)
  return (
    `the folder ${folder} of ${file} is read as the text "NULL", as Spark reads it, but older DuckDB gave that ` +
    `name to null. For null, rename it ${prefix}__HIVE_DEFAULT_PARTITION__, or refine the codec's text so that it ` +
    `rejects "NULL". For the text, rename it ${prefix}%4EULL, or let the field take only text.`
  )
}

/** With digits that the field drops, two folders can give one value. */
const roundedName: Doubt = (folder, text, { schema }) => {
  if (!isTooFine(text)) return undefined
  const value = plainValue(decodedBy(schema, valueFor([(one) => accepts(schema, one)], inPatternOf(schema, text))))
  if (!dropsDigits(text, value)) return undefined
  const isTime = typeof value !== 'number'
  const cure = isTime ? 'epochMicros, Codecs.epochNanos or Codecs.localTimestamp' : 'decimal(precision, scale)'
  return `the folder ${folder} has more digits than a ${isTime ? 'Date' : 'number'} holds. To keep them, read it with Codecs.${cure}.`
}

/** Warnings about the names of the files' partition folders, one of each kind. */
export const folderWarnings = (files: ReadonlyArray<ListedFile>, schema: Schema): ReadonlyArray<string> => {
  const firstFiles = new Map<string, string>()
  for (const { path } of files.filter((file) => file.path.includes('=')))
    for (const folder of foldersAbove(path))
      if (isPartitionFolder(folder) && !firstFiles.has(folder)) firstFiles.set(folder, path)
  const fieldFor = memoized((column: string) =>
    shapeOf(schema).fields?.find(({ name }) => simplify(name) === simplify(column))
  )
  return [ambiguousNull, roundedName].flatMap((doubt) => {
    for (const [folder, file] of firstFiles) {
      const [column, text] = parseFolderName(folder)
      const field = fieldFor(column)
      const warning = field && text !== null ? doubt(folder, text, field, file) : undefined
      if (warning !== undefined) return [warning]
    }
    return []
  })
}
