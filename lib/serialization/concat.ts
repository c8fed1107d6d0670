/** Joins runs of values into one. What is held by column stays so. */
import { concatAll } from '../support/runs.js'
import { Ascii } from './ascii.js'
import { Dictionary, mergedDictionary } from './dictionary.js'
import type { Column } from './layout.js'
import { allStrings, joinedBytes } from './strings.js'
import {
  Composites,
  Lists,
  Mixture,
  Numbers,
  selected,
  Selection,
  Strings,
  toArray,
  type Values,
  Vector
} from './vector.js'

/** Runs of one kind can be joined column by column. */
const layoutOf = (values: Values): string => {
  if (values instanceof Composites) return JSON.stringify([values.structure.tag, values.structure.header])
  if (values instanceof Numbers) return 'numbers'
  if (values instanceof Ascii) return 'ascii'
  if (values instanceof Dictionary) return 'dictionary'
  if (values instanceof Strings) return 'strings'
  if (values instanceof Lists) return 'lists'
  return values instanceof Vector ? 'mixture' : 'array'
}

const lengthOf = (all: ReadonlyArray<Values>): number => all.reduce((total, { length }) => total + length, 0)

/** Copies integers, and adds `amount` to every `stride`th. */
const copyRaised = (from: Int32Array, into: Int32Array, at: number, amount: number, stride: number): number => {
  into.set(from, at)
  for (let i = at; i < at + from.length; i += stride) into[i] += amount
  return at + from.length
}

const concatStrings = (all: ReadonlyArray<Strings>): Strings => {
  const spans = new Int32Array(3 * lengthOf(all))
  let [at, firstRun] = [0, 0]
  for (const strings of all) {
    at = copyRaised(strings.spans, spans, at, firstRun, 3)
    firstRun += strings.runs.length
  }
  return new Strings(concatAll(all.map(({ runs }) => runs)), spans)
}

const concatStarts = (all: ReadonlyArray<Ascii | Lists>): Int32Array => {
  const starts = new Int32Array(lengthOf(all) + 1)
  all.reduce((at, part) => copyRaised(part.starts, starts, at, starts[at], 1) - 1, 0)
  return starts
}

const concatAscii = (all: ReadonlyArray<Ascii>): Values =>
  all.reduce((total, { bytes }) => total + bytes.length, 0) < 2 ** 31
    ? new Ascii(joinedBytes(all.map(({ bytes }) => bytes)), concatStarts(all))
    : concatAll(all.map(toArray))

const concatLists = (all: ReadonlyArray<Lists>): Lists =>
  new Lists(concatStarts(all), concat(all.map(({ elements }) => elements)))

const concatNumbers = (all: ReadonlyArray<Numbers>): Numbers => {
  const areIntegers = all.every(({ numbers }) => numbers instanceof Int32Array)
  const joined = new (areIntegers ? Int32Array : Float64Array)(lengthOf(all))
  all.reduce((at, { numbers }) => (joined.set(numbers, at), at + numbers.length), 0)
  return new Numbers(joined)
}

const concatComposites = (all: ReadonlyArray<Composites>): Composites => {
  const [{ structure, parts }] = all
  const columns = parts.map((_, part) => concat(all.map((composites) => composites.parts[part])))
  return new Composites(structure, columns, lengthOf(all))
}

/** The other text is made into strings, all at once. */
const MOST_BYTES_MADE = 64 * 1024

/** For text of which most is in dictionaries. A short last page seldom has one. */
const asDictionary = (all: ReadonlyArray<Values>): Dictionary | undefined => {
  const others = all.filter((values) => !(values instanceof Dictionary))
  const isText = (values: Values): boolean =>
    values instanceof Vector
      ? (values instanceof Ascii || values instanceof Strings) && values.ownBytes <= MOST_BYTES_MADE
      : allStrings(values)
  if (2 * lengthOf(others) > lengthOf(all) || !others.every(isText)) return undefined
  const runs = all.map((values) => (values instanceof Dictionary ? values : (toArray(values) as ReadonlyArray<string>)))
  return mergedDictionary(runs, lengthOf(all))
}

const concatAlike = (all: ReadonlyArray<Values>): Values => {
  const [first] = all
  if (first instanceof Numbers) return concatNumbers(all as ReadonlyArray<Numbers>)
  if (first instanceof Ascii) return concatAscii(all as ReadonlyArray<Ascii>)
  if (first instanceof Dictionary) return asDictionary(all) ?? concatAll(all.map(toArray))
  if (first instanceof Strings) return concatStrings(all as ReadonlyArray<Strings>)
  if (first instanceof Lists) return concatLists(all as ReadonlyArray<Lists>)
  if (first instanceof Composites) return concatComposites(all as ReadonlyArray<Composites>)
  return concatAll(all as ReadonlyArray<Column>)
}

/** Past this many kinds the objects are dictionaries, and a column for each kind saves nothing. */
const MOST_KINDS = 64

const concatUnlike = (all: ReadonlyArray<Values>): Values => {
  const groups = new Map<string, { readonly choice: number; readonly members: Array<Values> }>()
  const choiceOf = (member: Values, place: number): number => {
    // One mixture can have several arrays, such as one of numbers and one of nulls. They stay apart.
    const kind = member instanceof Vector ? layoutOf(member) : `array ${place}`
    const group = groups.get(kind) ?? { choice: groups.size, members: [] }
    groups.set(kind, group)
    group.members.push(member)
    return group.choice
  }
  const choices = new Int32Array(lengthOf(all))
  let at = 0
  for (const values of all) {
    if (values instanceof Mixture && hasDistinctKinds(values)) {
      const renumbered = values.parts.map(choiceOf)
      for (let i = 0; i < values.length; i++) choices[at++] = renumbered[values.choices[i]]
    } else {
      choices.fill(choiceOf(values instanceof Mixture ? toArray(values) : values, 0), at, (at += values.length))
    }
  }
  if (groups.size > MOST_KINDS) return concatAll(all.map(toArray))
  return new Mixture(
    choices,
    Array.from(groups.values(), ({ members }) => concatAlike(members))
  )
}

const hasDistinctKinds = ({ parts }: Mixture): boolean => {
  const kinds = parts.filter((part) => part instanceof Vector).map(layoutOf)
  return new Set(kinds).size === kinds.length
}

/** The result may be one of the runs itself. */
export const concat = (runs: ReadonlyArray<Values>): Values => {
  const all = runs
    .filter(({ length }) => length > 0)
    .map(selected)
    .map((run) => (run instanceof Selection ? toArray(run) : run))
  if (all.length <= 1) return all.at(0) ?? []
  const kind = layoutOf(all[0])
  return kind !== 'mixture' && all.every((values) => layoutOf(values) === kind)
    ? concatAlike(all)
    : (asDictionary(all) ?? concatUnlike(all))
}
