/** The driver's side of sending a stage to another thread or process. The other side is `receiving.ts`. */
import { blame, isFailure } from '../../algebra/error.js'
import { createPacker, type Packer, type PackedClosure, type Warning } from '../../closures/index.js'
import { type Classes, encodePage } from '../../serialization/index.js'
import type { Head, Pipe, Slice, Task } from '../../engine/contract.js'
import type { Round } from '../../engine/schedule.js'
import type { Packed, PackedTask } from './receiving.js'

export interface ShippingOptions {
  /** Modules that workers load for themselves instead of getting their code: package names, absolute paths, `file:` URLs. */
  readonly external?: ReadonlyArray<string>
  /** Hears of a function that writes to a variable of the driver. The default is `process.emitWarning`. */
  readonly onWarning?: (message: string) => void
}

/** A round as bytes. */
export interface TaskSet {
  readonly program: Packed
  /** By partition. */
  readonly tasks: ReadonlyMap<number, PackedTask>
}

const emitWarning = (message: string): void => process.emitWarning(message, 'RddWarning')

interface Sourced {
  readonly operator: Head['operator']
  readonly split: unknown
}

/** The splits of a slice, depth first. */
const splitsOf = ({ head }: Pipe, { split, inputs }: Slice): ReadonlyArray<Sourced> =>
  head._tag === 'Source'
    ? [{ operator: head.operator, split }]
    : inputs.flatMap(([pipe, input]) => splitsOf(head.pipes[pipe], input))

const withoutSplits = ({ partition, inputs }: Slice): Slice => ({
  partition,
  inputs: inputs.map(([pipe, input]) => [pipe, withoutSplits(input)])
})

/** Lasts for one context. What it throws is a `Failure` that names the operator. */
export class Shipper {
  private readonly packer: Packer

  constructor(private readonly options: ShippingOptions) {
    this.packer = createPacker({ external: options.external })
  }

  /** For the pages and the failures that come back. */
  get classes(): Classes {
    return this.packer.classes
  }

  /** One taskSet for each round. `limit` is for the tasks of a result stage. */
  ship(rounds: ReadonlyArray<Round>, limit: number): ReadonlyArray<TaskSet> {
    // Tasks go first: a program brings along the classes that have been met so far.
    const tasks = rounds.map(({ stage, partitions }) => {
      const taskOf = (partition: number): Task => ({
        slice: stage.slice(partition),
        limit: stage.role === 'result' ? limit : Infinity
      })
      return new Map(partitions.map((partition) => [partition, this.packTask(stage.program.pipe, taskOf(partition))]))
    })
    const programs = rounds.map(({ stage }) => this.pack(stage.program))
    return programs.map((program, i) => ({ program, tasks: tasks[i] }))
  }

  private packTask(pipe: Pipe, { slice, limit }: Task): PackedTask {
    const splits = splitsOf(pipe, slice).map((sourced) => this.packSplit(sourced, slice.partition))
    return { outline: JSON.stringify(withoutSplits(slice)), limit, splits }
  }

  private packSplit(sourced: Sourced, partition: number): PackedTask['splits'][number] {
    try {
      return encodePage({ items: [sourced.split] }, this.classes)
    } catch (thrown) {
      const refused = isFailure(thrown) && thrown.error._tag === 'NotSerializable'
      if (!refused) throw blame(thrown, sourced.operator, partition)
      // The codec carries no code, but the elements of `parallelize` may be functions, as for `ap`.
      return this.pack(sourced)
    }
  }

  private pack(value: unknown): PackedClosure {
    const packed = this.packer.pack(value)
    packed.warnings.forEach(({ message }: Warning) => (this.options.onWarning ?? emitWarning)(message))
    return packed
  }
}
