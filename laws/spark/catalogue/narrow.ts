import { flow } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { RDD } from 'rdd-ts'
import { amount, bag, copies, refuse, show, sortedByText, type Value } from '../values.js'
import {
  type Catalogue,
  entry,
  noArguments,
  onPairs,
  type Scope,
  type Situation,
  type Transformation
} from './entry.js'

const elementFunctions = {
  key: ({ keyOf }) => keyOf,
  digit: () => (value) => amount(value) % 10,
  tuple:
    ({ keyOf }) =>
    (value) => [keyOf(value), amount(value) % 2, 'x'],
  refuse: () => (value) => (amount(value) % 7 === 0 ? refuse() : value)
} satisfies Record<string, (scope: Scope) => (value: Value) => Value>

const drawElementFunction = ({ dice, spoil }: Situation): { readonly f: keyof typeof elementFunctions } => ({
  f: spoil ? 'refuse' : dice.pick(['key', 'key', 'digit', 'tuple'] as const)
})

/** None of them changes a key, so each may claim to preserve a partitioner. */
const partitionFunctions = {
  sort: sortedByText,
  reverse: (values) => [...values].reverse(),
  firstTwo: (values) => [...values].slice(0, 2)
} satisfies Record<string, (values: Iterable<Value>) => Iterable<Value>>

type Command = { readonly line: string } | { readonly words: readonly [string, ...ReadonlyArray<string>] }

const commands: ReadonlyArray<Command> = [
  { line: 'cat' },
  { line: 'tr  0-4\ta-e' },
  { line: 'sed s/1/"$GREETING"/' },
  { words: ['sh', '-c', 'echo "$GREETING"; cat'] },
  { words: ['sh', '-c', 'cat; printf "a\\r\\nb\\rc\\n\\nno line end"'] }
]

const failingCommand: Command = { words: ['sh', '-c', 'cat; exit 3'] }

export const narrow: Catalogue<Transformation> = {
  map: entry({}, drawElementFunction, ({ f }, scope) => RDD.map<Value, Value>(elementFunctions[f](scope))),
  flatMap: entry({}, noArguments, () => RDD.flatMap(copies)),
  filter: entry({}, noArguments, () => RDD.filter((value: Value) => amount(value) % 3 !== 0)),
  filterMap: entry({}, noArguments, (_, { keyOf }) =>
    RDD.filterMap((value: Value) => (amount(value) % 3 === 0 ? O.none : O.some(keyOf(value))))
  ),
  mapPartitions: entry(
    { needsOrder: true },
    ({ dice }) => ({ f: dice.pick(['sort', 'reverse', 'firstTwo'] as const), preservesPartitioning: dice.chance(0.5) }),
    ({ f, preservesPartitioning }) => RDD.mapPartitions(partitionFunctions[f], { preservesPartitioning })
  ),
  mapPartitionsWithIndex: entry({ order: 'made' }, noArguments, () =>
    RDD.mapPartitionsWithIndex((index, values: Iterable<Value>) => [[index, bag(values)]])
  ),
  glom: entry({ order: 'made' }, noArguments, (): Transformation => flow(RDD.glom, RDD.map(bag))),
  keyBy: entry({}, noArguments, (_, { keyOf }) => RDD.keyBy(keyOf)),
  keys: onPairs({}, noArguments, () => (rdd) => RDD.keys(rdd)),
  values: onPairs({}, noArguments, () => (rdd) => RDD.values(rdd)),
  mapValues: onPairs({}, drawElementFunction, ({ f }, scope) =>
    RDD.mapValues<Value, Value>(elementFunctions[f](scope))
  ),
  flatMapValues: onPairs({}, noArguments, () => RDD.flatMapValues(copies)),
  pipe: entry(
    { needsOrder: true },
    ({ dice, spoil }) => (spoil ? failingCommand : dice.pick(commands)),
    (command) =>
      flow(
        RDD.map(show),
        RDD.pipe('line' in command ? command.line : command.words, { env: { GREETING: 'two words' } })
      )
  )
}
