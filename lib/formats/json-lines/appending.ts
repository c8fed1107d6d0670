/**
 * JSON Lines has no header, and rows may leave fields out. So a field does not fit if every row on one side has it and
 * none on the other, or if it has no type in common between the two, at any level. Most often two first rows settle that.
 */
import type { FileSystem } from '../../algebra/host.js'
import { corrupt } from '../../io/errors.js'
import type { ListedFile } from '../../io/listing.js'
import { schemaOfEncoder } from '../../schema/read.js'
import type { Field, Schema } from '../../schema/schema.js'
import { type Shape, shapeOf } from '../../schema/shape.js'
import type { Problem } from '../../support/arguments.js'
import { linesOf } from '../../support/lines.js'
import { listed } from '../../support/words.js'
import { type Appending, namesMisfit, quoted } from '../appending.js'
import { observeJson } from '../inference/json.js'
import { nothing, type Observed } from '../inference/observed.js'
import { parseJson } from '../json/parse.js'
import { byLine } from '../text/framing.js'
import { textBlocks } from '../text/records.js'
import { readingText } from '../text/text-file.js'
import type { SaveAsJsonLinesFileOptions } from './options.js'

const parse = ({ path }: ListedFile, line: string): unknown => {
  try {
    return parseJson(line).value
  } catch {
    throw corrupt(path, 0, 'a line is not JSON.')
  }
}

/** Adds one row to what is observed at each step. */
function* observing(fileSystem: FileSystem, files: Iterable<ListedFile>, rows: Observed): Generator<Observed, void> {
  for (const file of files) {
    yield* readingText(fileSystem, file, {}, function* (text) {
      for (const block of textBlocks(text, byLine, text.origin, Infinity))
        for (const line of linesOf(block.text))
          if (line.trim() !== '') yield observeJson(rows, parse(file, line.trim()))
    })
  }
}

const [ARRAY, OBJECT] = ['an array', 'an object']

const SCALARS: Readonly<Record<string, string>> = { string: 'a string', boolean: 'a boolean', unknown: 'nested' }

/** Without null. */
const typesOf = ({ scalars, item, objects }: Observed): ReadonlyArray<string> => [
  ...new Set([...scalars].filter((scalar) => scalar !== 'null').map((scalar) => SCALARS[scalar] ?? 'a number')),
  ...(item === undefined ? [] : [ARRAY]),
  ...(objects === 0 ? [] : [OBJECT])
]

const namesInAll = ({ fields, objects }: Observed): ReadonlyArray<string> =>
  [...fields.keys()].filter((name) => fields.get(name)?.count === objects)

/** One place in the rows: what the new ones and those of the table show there, and what the codec says of it. */
interface Place {
  /** Such as `address.lines[]`. Empty for the row itself. */
  readonly path: string
  readonly ours: Observed
  readonly its: Observed
  readonly schema: Schema | undefined
}

/** How far the comparison has come. A side that is not read to its end may yet show a type. */
interface Progress {
  readonly partitionBy: ReadonlyArray<string>
  readonly areRead: readonly [ours: boolean, its: boolean]
}

const fieldsMisfit = ({ path, ours, its, schema }: Place, progress: Progress): Problem => {
  if (ours.entry !== undefined || its.entry !== undefined) return undefined
  const { fields, entry } = schema === undefined ? ({} as Partial<Shape>) : shapeOf(schema)
  const fieldNamed = (name: string): Field | undefined => fields?.find((field) => field.name === name)
  const pathTo = (name: string): string => (path === '' ? name : `${path}.${name}`)
  // The keys of a nested object may be data, unless the codec names them.
  const hasNames = path === '' || (fields !== undefined && entry === undefined)
  const onlyIn = (side: Observed, other: Observed): ReadonlyArray<string> =>
    namesInAll(side)
      .filter((name) => hasNames && !other.fields.has(name) && fieldNamed(name)?.optional !== true)
      .map(pathTo)
      .filter((name) => !progress.partitionBy.includes(name))
  const names = namesMisfit('the table', onlyIn(its, ours), onlyIn(ours, its))
  if (names !== undefined) return `${names} If a field may be absent, give a codec that has it in a t.partial.`
  const placeOf = (name: string): Place => ({
    path: pathTo(name),
    ours: ours.fields.get(name) ?? nothing(),
    its: its.fields.get(name) ?? nothing(),
    schema: fieldNamed(name)?.schema ?? entry
  })
  return namesInAll(ours)
    .map((name) => misfitAt(placeOf(name), progress))
    .find(Boolean)
}

/** Nothing, once the rows that have been read show that the place fits. Further rows cannot undo that. */
const misfitAt = (place: Place, progress: Progress): Problem => {
  const { path, ours, its, schema } = place
  const types = [ours, its].map(typesOf)
  if (types.some(({ length }, side) => length === 0 && progress.areRead[side])) return undefined
  const inside = (type: string): Problem => {
    if (type === OBJECT) return fieldsMisfit(place, progress)
    if (type !== ARRAY || ours.item === undefined || its.item === undefined) return undefined
    return misfitAt(
      { path: `${path}[]`, ours: ours.item, its: its.item, schema: schema && shapeOf(schema).item },
      progress
    )
  }
  const shared = types[0].filter((type) => types[1].includes(type)).map(inside)
  if (shared.length > 0) return shared.includes(undefined) ? undefined : shared[0]
  const subject = path === '' ? 'a row' : `the field ${quoted([path])}`
  return `${subject} is ${listed(types[0], 'or')}, and in the table it is ${listed(types[1], 'or')}.`
}

/** For `mode: 'append'`. */
export const jsonLinesAppending: Appending<SaveAsJsonLinesFileOptions<never>> = {
  misfit: ({ fileSystem, files }, added, { codec, partitionBy = [] }) => {
    const row: Place = { path: '', ours: nothing(), its: nothing(), schema: codec && schemaOfEncoder(codec) }
    const [ours, its] = [observing(fileSystem, added, row.ours), observing(fileSystem, files, row.its)]
    try {
      for (;;) {
        const areRead = [ours.next().done === true, its.next().done === true] as const
        const problem = misfitAt(row, { partitionBy, areRead })
        if (problem === undefined || !areRead.includes(false)) return problem
      }
    } finally {
      for (const rows of [ours, its]) rows.return()
    }
  }
}
