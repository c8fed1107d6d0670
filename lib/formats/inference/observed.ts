/** What was found at one place of many records. Observations merge in any grouping, so tasks can make them. */
import { array, type Printed, type PrintedField, record, struct, union } from '../codecs/printed.js'

/** Plain data, which `merge` and the functions that observe change in place. */
export interface Observed {
  /** How many values there were. A field that had fewer than its object is optional. */
  count: number
  /** How many of them were objects. */
  objects: number
  /** The kinds of single values, in the words of the format. */
  readonly scalars: Set<string>
  readonly fields: Map<string, Observed>
  /** The items of arrays. */
  item?: Observed
  /** The values of objects whose keys are data. With it there are no `fields`. */
  entry?: Observed
}

export const nothing = (): Observed => ({ count: 0, objects: 0, scalars: new Set(), fields: new Map() })

/** Adds the field, if it is new. */
export const fieldIn = ({ fields, entry }: Observed, name: string): Observed => {
  const known = entry ?? fields.get(name)
  if (known !== undefined) return known
  const field = nothing()
  fields.set(name, field)
  return field
}

/** Objects with more different keys than this, at a depth, are dictionaries. */
export type MostFields = (depth: number) => number

/** Makes a dictionary of an object, and gives its entry. */
export const asDictionary = (observed: Observed, most: MostFields, depth: number): Observed => {
  const entry = (observed.entry ??= nothing())
  for (const field of observed.fields.values()) merge(entry, field, most, depth + 1)
  observed.fields.clear()
  return entry
}

/** Adds the second to the first. */
export const merge = (into: Observed, other: Observed, most: MostFields, depth = 0): Observed => {
  into.count += other.count
  into.objects += other.objects
  for (const scalar of other.scalars) into.scalars.add(scalar)
  if (other.item !== undefined) merge((into.item ??= nothing()), other.item, most, depth + 1)
  if (other.entry !== undefined) merge(asDictionary(into, most, depth), other.entry, most, depth + 1)
  for (const [name, field] of other.fields) merge(fieldIn(into, name), field, most, depth + 1)
  if (into.fields.size > most(depth)) asDictionary(into, most, depth)
  return into
}

/** The codecs for a set of `scalars`, that of null among them. */
export type Scalars = (scalars: ReadonlySet<string>, isAlone: boolean) => ReadonlyArray<Printed>

/** The fields of the objects that were observed. */
export const printedFields = ({ fields, objects }: Observed, scalars: Scalars): ReadonlyArray<PrintedField> =>
  Array.from(fields, ([name, field]) => ({ ...printedOf(field, scalars), name, isOptional: field.count < objects }))

/** The codec that takes all that was observed. `objectOf` stands in for `struct` at the top. */
export const printedOf = (observed: Observed, scalars: Scalars, objectOf = struct): Printed => {
  const { objects, item, entry } = observed
  const containers = [
    ...(item === undefined ? [] : [array(printedOf(item, scalars))]),
    ...(objects === 0 ? [] : [entry ? record(printedOf(entry, scalars)) : objectOf(printedFields(observed, scalars))])
  ]
  return union([...containers, ...scalars(observed.scalars, containers.length === 0)])
}
