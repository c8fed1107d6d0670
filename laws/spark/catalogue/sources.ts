import { RDD } from 'rdd-ts'
import { type Catalogue, entry, noArguments, type Situation, type Sizing, type Values } from './entry.js'

/** Without a default parallelism the default is the number of cores, which is no fact about Spark. */
export const drawSlices = ({ dice, hasDefaultParallelism }: Situation): Sizing =>
  hasDefaultParallelism && dice.chance(0.3) ? {} : { partitions: dice.partitions() }

const drawElements = ({ dice }: Situation, most: number): ReadonlyArray<number> => {
  const largest = dice.pick([5, 30, 99])
  return dice.several(0, most, () => dice.between(0, largest))
}

export const memorySources: Catalogue<Values> = {
  parallelize: entry(
    {},
    (situation) => ({ elements: drawElements(situation, 24), ...drawSlices(situation) }),
    ({ elements, partitions }) => RDD.parallelize(elements, partitions)
  ),
  range: entry(
    {},
    (situation) => {
      const { dice } = situation
      const start = dice.chance(0.9) ? dice.between(-20, 20) : 2 ** 31 - 9
      const step = dice.pick([1, 1, 2, 7, -1, -3])
      const length = dice.between(-2, dice.pick([20, 20, 200]))
      const end = start + step * length + dice.between(-1, 1)
      return { start, end, step: situation.spoil ? 0 : step, ...drawSlices(situation) }
    },
    ({ start, end, step, partitions }) => RDD.range(start, end, { step, partitions })
  ),
  generate: entry(
    {},
    (situation) => ({
      parts: situation.dice.several(1, 6, () => drawElements(situation, situation.dice.pick([0, 3, 30])))
    }),
    ({ parts }) => RDD.generate(parts.length, (index) => parts[index])
  ),
  empty: entry({}, noArguments, () => RDD.empty)
}
