/** What the catalogue says of an operator: how to draw its arguments, and how to apply them. */
import { type Action, Partitioner, type RDD } from 'rdd-ts'
import type { Dice } from '../dice.js'
import type { Call } from '../job.js'
import { amount, type Value } from '../values.js'

export type Values = RDD.RDD<Value>
export type Pairs = RDD.RDD<readonly [Value, Value]>

/** What is known when arguments are drawn. */
export interface Situation {
  readonly dice: Dice
  readonly partitions: ReadonlyArray<ReadonlyArray<Value>>
  readonly keys: ReadonlyArray<Value>
  readonly cached: boolean
  readonly hasDefaultParallelism: boolean
  /** Asks for arguments that make the job fail. Only a last step does, since laziness could hide an earlier one. */
  readonly spoil: boolean
}

/** What is at hand when they are applied. */
export interface Scope {
  readonly keyOf: (value: Value) => Value
  readonly others: ReadonlyArray<Values>
  readonly newFolder: () => string
}

export interface Traits {
  readonly needsPairs?: boolean
  /** Its result depends on the order inside partitions. */
  readonly needsOrder?: true
  /** What it does to that order, as far as Spark promises. By default it keeps its inputs'. */
  readonly order?: 'lost' | 'made' | 'lostIfShuffled'
  /** `alike` is a second input with the same partition sizes. */
  readonly others?: 'one' | 'alike' | 'upToThree'
  readonly caches?: true
  /** Its floating-point result depends on Spark's order of merging. */
  readonly approximate?: true
}

export interface Entry<Output> extends Traits {
  /** Gives nothing where Spark's answer would not be reproducible, or differs on purpose. */
  readonly draw: (situation: Situation) => object | undefined
  readonly apply: (call: Call, scope: Scope) => Output
}

export type Catalogue<Output> = Readonly<Record<string, Entry<Output>>>
export type Transformation = (rdd: Values) => Values
export type Question = (rdd: Values) => Action.Action<unknown>

/** The types of arguments are erased here, because calls travel as JSON. */
export const entry = <Args extends object, Output>(
  traits: Traits,
  draw: (situation: Situation) => Args | undefined,
  apply: (args: Args, scope: Scope) => Output
): Entry<Output> => ({ ...traits, draw, apply: (call, scope) => apply(call as Args, scope) })

export const asPairs = (rdd: Values): Pairs => rdd as Pairs

export const onPairs = <Args extends object, Result>(
  traits: Traits,
  draw: (situation: Situation) => Args | undefined,
  apply: (args: Args, scope: Scope) => (rdd: Pairs) => Result
): Entry<(rdd: Values) => Result> =>
  entry({ ...traits, needsPairs: true }, draw, (args, scope) => (rdd: Values) => apply(args, scope)(asPairs(rdd)))

export const noArguments = (): object => ({})

export interface Sizing {
  readonly partitions?: number
}

export type Rule = { readonly hash: number } | { readonly custom: number }

export const drawCount = ({ dice, spoil }: Situation): Required<Sizing> => ({
  partitions: spoil ? -1 : dice.partitions()
})

export const drawSizing = (situation: Situation): Sizing => (situation.dice.chance(0.5) ? {} : drawCount(situation))

export const drawRule = ({ dice }: Situation): Rule =>
  dice.chance(0.75) ? { hash: dice.partitions() } : { custom: dice.between(1, 3) }

export const drawPlacement = (situation: Situation): Sizing | Rule =>
  situation.dice.chance(0.25) ? drawRule(situation) : drawSizing(situation)

// Made once, because custom partitioners are equal only when their functions are the same.
const byAmount = [1, 2, 3].map((partitions) => Partitioner.make(partitions, (key: Value) => amount(key) % partitions))

export const partitionerOf = (rule: Rule): Partitioner.Partitioner<Value> =>
  'hash' in rule ? Partitioner.hash(rule.hash) : byAmount[rule.custom - 1]

export const placementOf = (args: Sizing | Rule): Sizing & { readonly partitioner?: Partitioner.Partitioner<Value> } =>
  'hash' in args || 'custom' in args ? { partitioner: partitionerOf(args) } : { partitions: args.partitions }
