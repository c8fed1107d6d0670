/**
 * JSON Lines has no header, and rows may leave fields out. So a field does not fit if every row on one side has it and
 * none on the other, or if it has no type in common between the two. Most often two first rows settle that.
 */
import type { FileSystem } from '../../algebra/host.js'
import { corrupt } from '../../io/errors.js'
import type { ListedFile } from '../../io/listing.js'
import { schemaOfEncoder } from '../../schema/read.js'
import { shapeOf } from '../../schema/shape.js'
import { linesOf } from '../../support/lines.js'
import { isObject } from '../../support/realm.js'
import { type Appending, namesMisfit, quoted } from '../appending.js'
import { byLine } from '../text/framing.js'
import { textBlocks } from '../text/records.js'
import { readingText } from '../text/text-file.js'
import type { SaveAsJsonLinesFileOptions } from './options.js'

/** The type of each field of a row. A row that is no object has one field, with no name. */
type Row = ReadonlyMap<string, string>

const typeOf = (value: unknown): string =>
  value === null ? 'null' : Array.isArray(value) ? 'an array' : isObject(value) ? 'an object' : `a ${typeof value}`

const parse = ({ path }: ListedFile, line: string): unknown => {
  try {
    return JSON.parse(line)
  } catch {
    throw corrupt(path, 0, 'a line is not JSON.')
  }
}

function* rowsIn(fileSystem: FileSystem, files: Iterable<ListedFile>): Generator<Row, void> {
  for (const file of files) {
    yield* readingText(fileSystem, file, {}, function* (text) {
      for (const block of textBlocks(text, byLine, text.origin, Infinity)) {
        for (const line of linesOf(block.text)) {
          if (line.trim() === '') continue
          const row = parse(file, line)
          const fields = typeOf(row) === 'an object' ? Object.entries(row as object) : [['', row] as const]
          yield new Map(fields.map(([name, value]) => [name, typeOf(value)]))
        }
      }
    })
  }
}

/** What the rows that have been read so far show. */
class Side {
  /** The fields that each of them has. */
  common: ReadonlyArray<string> | undefined
  /** Without null. */
  readonly types = new Map<string, Set<string>>()

  isDone = false

  constructor(readonly rows: Generator<Row, void>) {}

  typesOf(name: string): ReadonlyArray<string> {
    return [...(this.types.get(name) ?? [])]
  }

  /** False at the end. */
  advance(): boolean {
    const { value: row } = this.rows.next()
    this.isDone = row === undefined
    if (row === undefined) return false
    this.common = (this.common ?? [...row.keys()]).filter((name) => row.has(name))
    for (const [name, type] of row) {
      const types = this.types.get(name) ?? new Set()
      this.types.set(name, type === 'null' ? types : types.add(type))
    }
    return true
  }
}

/** For `mode: 'append'`. */
export const jsonLinesAppending: Appending<SaveAsJsonLinesFileOptions<never>> = {
  misfit: ({ fileSystem, files }, added, { codec, partitionBy = [] }) => {
    const fields = codec === undefined ? [] : (shapeOf(schemaOfEncoder(codec)).fields ?? [])
    const mayBeAbsent = new Set([...partitionBy, ...fields.flatMap(({ name, optional }) => (optional ? [name] : []))])
    const [ours, its] = [new Side(rowsIn(fileSystem, added)), new Side(rowsIn(fileSystem, files))]
    const onlyIn = (side: Side, other: Side): ReadonlyArray<string> =>
      (side.common ?? []).filter((name) => !other.types.has(name) && !mayBeAbsent.has(name))
    const mayHaveType = (side: Side, name: string): boolean => !side.isDone || side.typesOf(name).length > 0
    const clash = (): string | undefined =>
      ours.common?.find(
        (name) =>
          [ours, its].every((side) => mayHaveType(side, name)) &&
          !ours.typesOf(name).some((type) => its.typesOf(name).includes(type))
      )
    const isInDoubt = (): boolean => onlyIn(ours, its).length + onlyIn(its, ours).length > 0 || clash() !== undefined
    try {
      if (!its.advance() || !ours.advance()) return undefined
      while (isInDoubt()) if (![ours.advance(), its.advance()].includes(true)) break
    } finally {
      for (const { rows } of [ours, its]) rows.return()
    }
    const names = namesMisfit('the table', onlyIn(its, ours), onlyIn(ours, its))
    if (names !== undefined) return `${names} If a field may be absent, give a codec that has it in a t.partial.`
    const name = clash()
    const typesIn = (side: Side): string => side.typesOf(name ?? '').join(' or ')
    return name === undefined
      ? undefined
      : `the field ${quoted([name])} is ${typesIn(ours)}, and in the table it is ${typesIn(its)}.`
  }
}
