/** The fields that a file's rows get from the names of the folders above it. */
import * as t from 'io-ts'
import type { ListedFile } from '../io/listing.js'
import { isPartitionFolder, parseFolderName } from '../io/partition-folders.js'
import { parseIsoDate } from './iso-date.js'
import type { Codec, Structure } from './validation-schema.js'
import { rejectsField } from './validation.js'

/** The name of a field, and its value in every row of a file. */
export type PartitionField = readonly [name: string, value: unknown]

type Test = (value: unknown) => boolean

/** The codecs that a row's wrappers, unions and intersections are made of. */
const partsOf = (codec: Codec): ReadonlyArray<Structure> => {
  const { _tag = '', type, types } = codec as Structure
  if (/^(?:Readonly|Exact|Refinement|Recursive)Type$/.test(_tag)) return partsOf(type)
  return _tag === 'UnionType' || _tag === 'IntersectionType' ? types.flatMap(partsOf) : [codec as Structure]
}

const testOf =
  (codec: Codec): Test =>
  (value) =>
    codec.decode(value)._tag === 'Right'

const namesIn = ({ _tag, props }: Structure): ReadonlyArray<string> =>
  _tag === 'InterfaceType' || _tag === 'PartialType' ? Object.keys(props) : []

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

/** None, unless the part names the field. */
const testsFor = (part: Structure, name: string): ReadonlyArray<Test> => {
  if (part._tag === undefined) return byItsErrors(part, name)
  if (!namesIn(part).includes(name)) return []
  return [part.props[name], ...(part._tag === 'PartialType' ? [t.undefined] : [])].map(testOf)
}

const openTests = ({ _tag, codomain }: Structure): ReadonlyArray<Test> =>
  _tag === 'DictionaryType'
    ? [testOf(codomain)]
    : _tag === 'AnyDictionaryType' || _tag === 'UnknownType'
      ? [() => true]
      : []

const NUMBER = /^(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|NaN|-?Infinity)$/i
const INTEGER = /^[+-]?\d+$/

/** What a folder's text can stand for. A whole number that a double would alter is only a bigint. */
const readingsOf = (text: string | null): ReadonlyArray<unknown> => {
  if (text === null) return [null, undefined]
  const whole = INTEGER.test(text)
  return [
    text,
    ...(NUMBER.test(text) && (!whole || Number.isSafeInteger(Number(text))) ? [Number(text)] : []),
    ...(whole ? [BigInt(text)] : []),
    ...(/^(true|false)$/i.test(text) ? [text.toLowerCase() === 'true'] : []),
    ...[parseIsoDate(text) ?? []].flat(),
    // DuckDB's name for the folder of nulls.
    ...(text === 'NULL' ? [null, undefined] : [])
  ]
}

/** The first reading that passes a test. Failing that the text, for the codec to reject. */
const valueFor = (tests: ReadonlyArray<Test>, text: string | null): unknown => {
  const readings = readingsOf(text)
  const at = readings.findIndex((reading) => tests.some((test) => test(reading)))
  return readings[Math.max(at, 0)]
}

/**
 * Each value is in the form that the codec's field takes, and is not yet validated. A folder that the reader's own
 * path names counts only if the codec has its field, so that `/runs/id=7/people.csv` adds nothing unasked. Names match
 * as the format's columns do: exactly, or else once `simplify` has made them alike.
 */
export const partitionFields = (
  { path, depth = 0 }: ListedFile,
  codec: Codec,
  simplify = (name: string): string => name
): ReadonlyArray<PartitionField> => {
  if (!path.includes('=')) return []
  const parts = partsOf(codec)
  const names = parts.flatMap(namesIn)
  const folders = path.split('/').slice(0, -1)
  const fields = folders.flatMap((folder, i): ReadonlyArray<PartitionField> => {
    if (!isPartitionFolder(folder)) return []
    const [column, text] = parseFolderName(folder)
    const name = names.includes(column) ? column : (names.find((one) => simplify(one) === simplify(column)) ?? column)
    const named = parts.flatMap((part) => testsFor(part, name))
    const tests = named.length > 0 || i < folders.length - depth ? named : parts.flatMap(openTests)
    return tests.length > 0 ? [[name, valueFor(tests, text)]] : []
  })
  return [...new Map(fields)]
}
