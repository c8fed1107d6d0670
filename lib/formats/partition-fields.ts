/** The fields that a file's rows get from the names of the folders above it. */
import type { Decoder } from 'io-ts'
import type { ListedFile } from '../io/listing.js'
import { isPartitionFolder, parseFolderName } from '../io/partition-folders.js'
import { isObject } from '../support/realm.js'

type Codec = Decoder<unknown, unknown>

export type PartitionField = readonly [name: string, value: unknown]

interface Combinator {
  readonly _tag?: string
  readonly props?: Readonly<Record<string, Codec>>
  readonly types?: ReadonlyArray<Combinator>
  readonly type?: Combinator
  readonly codomain?: Codec
}

/** The codecs that a row's codec has for a field: more than one in a union or an intersection. */
const codecsFor = ({ props, types, type, _tag }: Combinator, name: string): ReadonlyArray<Codec> => {
  if (isObject(props)) return Object.hasOwn(props, name) ? [props[name]] : []
  if (_tag === 'UnionType' || _tag === 'IntersectionType') return (types ?? []).flatMap((one) => codecsFor(one, name))
  return type === undefined || _tag === 'ArrayType' || _tag === 'ReadonlyArrayType' ? [] : codecsFor(type, name)
}

const NUMBER = /^(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|NaN|-?Infinity)$/i
const INTEGER = /^[+-]?\d+$/
const TIME = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d:\d\d(?:\.\d+)?)(Z|[+-]\d\d:\d\d)?)?$/

const asDate = (text: string): ReadonlyArray<Date> => {
  const [, day, time = '00:00:00', zone = 'Z'] = (TIME.exec(text) ?? []) as ReadonlyArray<string | undefined>
  const date = new Date(`${day ?? ''}T${time}${zone}`)
  return day === undefined || Number.isNaN(date.getTime()) ? [] : [date]
}

/** What a folder's text can stand for. A whole number that a double would alter is only a bigint. */
const readingsOf = (text: string | null): ReadonlyArray<unknown> => {
  if (text === null) return [null, undefined]
  const whole = INTEGER.test(text)
  return [
    text,
    ...(NUMBER.test(text) && (!whole || Number.isSafeInteger(Number(text))) ? [Number(text)] : []),
    ...(whole ? [BigInt(text)] : []),
    ...(/^(true|false)$/i.test(text) ? [text.toLowerCase() === 'true'] : []),
    ...asDate(text),
    // DuckDB's name for the folder of nulls.
    ...(text === 'NULL' ? [null, undefined] : [])
  ]
}

/** The first reading that a codec accepts. Failing that the text, for the codec to reject. */
const valueFor = (codecs: ReadonlyArray<Codec>, text: string | null): unknown => {
  const readings = readingsOf(text)
  const at = readings.findIndex((reading) => codecs.some((codec) => codec.decode(reading)._tag === 'Right'))
  return readings[Math.max(at, 0)]
}

/**
 * Each value is in the form that the codec's field takes, and is not yet validated. A folder that the reader's own
 * path names counts only if the codec has its field, so that `/runs/id=7/people.csv` adds nothing unasked.
 */
export const partitionFields = ({ path, depth = 0 }: ListedFile, codec: Codec): ReadonlyArray<PartitionField> => {
  if (!path.includes('=')) return []
  const row = codec as Combinator
  const folders = path.split('/').slice(0, -1)
  const fields = folders.flatMap((folder, i): ReadonlyArray<PartitionField> => {
    if (!isPartitionFolder(folder)) return []
    const [name, text] = parseFolderName(folder)
    const codecs = codecsFor(row, name)
    if (codecs.length > 0) return [[name, valueFor(codecs, text)]]
    const isOpen = ['DictionaryType', 'AnyDictionaryType', 'UnknownType'].includes(row._tag ?? '')
    return isOpen && i >= folders.length - depth ? [[name, valueFor(row.codomain ? [row.codomain] : [], text)]] : []
  })
  return [...new Map(fields)]
}
