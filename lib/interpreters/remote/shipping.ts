/** The driver's side of sending a stage to another thread or process. The other side is `receiving.ts`. */
import { blame, isFailure } from '../../algebra/error.js'
import { createPacker, type Packer, type PackedClosure, type Warning } from '../../closures/index.js'
import { type Classes, encodePage } from '../../serialization/index.js'
import type { Head, Pipe, Slice, Task } from '../../engine/contract.js'
import { isFileSplit, type TaskSet as Tasks } from '../../engine/planning/schedule.js'
import { emitWarning } from '../../io/platform.js'
import type { ShippingOptions } from './options.js'
import type { Packed, PackedTask } from './receiving.js'

export type TaskSet = PackedTaskSet

/** Tasks of one stage as bytes. */
export interface PackedTaskSet {
  readonly program: Packed
  /** By partition. */
  readonly tasks: ReadonlyMap<number, PackedTask>
}

interface SourceSplit {
  readonly operator: Head['operator']
  readonly split: unknown
}

const [LONGEST_PLAIN_SPLIT, DEEPEST_PLAIN_SPLIT] = [12, 3]

/** Whether a value is small, and comes back from JSON as it is. The split of a file or a range usually does. */
const isPlain = (value: unknown, dropsUndefined: boolean, depth = 0): boolean => {
  if (value === undefined) return dropsUndefined && depth > 0
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0)
  if (typeof value === 'string') return value.length <= 4096
  if (typeof value !== 'object' || value === null) return typeof value === 'boolean' || value === null
  if (depth === DEEPEST_PLAIN_SPLIT) return false
  const isArray = Object.getPrototypeOf(value) === Array.prototype
  if (
    isArray ? (value as Array<unknown>).length > LONGEST_PLAIN_SPLIT : Object.getPrototypeOf(value) !== Object.prototype
  )
    return false
  const fields = Object.values(value)
  if (isArray && fields.length !== (value as Array<unknown>).length) return false
  return (
    Reflect.ownKeys(value).length === fields.length + Number(isArray) &&
    fields.every((field) => isPlain(field, dropsUndefined && !isArray, depth + 1))
  )
}

const readsCopies = ({ head }: Pipe): boolean =>
  head._tag === 'Blocks' || (head._tag === 'Source' && head.isCollection === true) || head.pipes.some(readsCopies)

let setupCount = 0

/** Lasts for one context. What it throws is a `Failure` that names the operator. */
export class Shipper {
  private readonly packer: Packer
  private setup: (PackedClosure & { readonly id: number }) | undefined

  constructor(private readonly options: ShippingOptions) {
    this.packer = createPacker({ external: options.external, hasSetup: options.setup !== undefined })
  }

  /** For the pages and the failures that come back. */
  get classes(): Classes {
    return this.packer.classes
  }

  /** `limit` is for the tasks of a result stage. */
  ship(taskSets: ReadonlyArray<Tasks>, limit: number): ReadonlyArray<PackedTaskSet> {
    // Tasks go first: a program brings along the classes that have been met so far.
    const tasks = taskSets.map(({ stage, partitions }) => {
      const taskOf = (partition: number): Task => ({
        slice: stage.slice(partition),
        limit: stage.role === 'result' ? limit : Infinity
      })
      return new Map(partitions.map((partition) => [partition, this.packTask(stage.program.pipe, taskOf(partition))]))
    })
    const programs = this.packEach(
      taskSets.map(({ stage }) => stage.program),
      taskSets.map(({ stage }) => readsCopies(stage.program.pipe))
    )
    return programs.map((program, i) => ({ program: this.withSetup(program), tasks: tasks[i] }))
  }

  private withSetup(program: Packed): Packed {
    const { setup } = this.options
    if (setup === undefined) return program
    const { id, bytes, broadcasts } = (this.setup ??= {
      ...this.packEach([{ operator: { name: 'setup' }, setup }])[0],
      id: setupCount++
    })
    return { ...program, broadcasts: [...program.broadcasts, ...broadcasts], setup: { id, bytes } }
  }

  private packTask(pipe: Pipe, { slice, limit }: Task): PackedTask {
    const splits: Array<Uint8Array | Packed> = []
    const outlineOf = ({ head }: Pipe, { partition, split, inputs }: Slice): Slice => {
      if (head._tag !== 'Source')
        return { partition, inputs: inputs.map(([i, input]) => [i, outlineOf(head.pipes[i], input)]) }
      if (isPlain(split, isFileSplit(split))) return { partition, split, inputs }
      splits.push(this.packSplit({ operator: head.operator, split }, slice.partition))
      return { partition, inputs }
    }
    return { outline: JSON.stringify(outlineOf(pipe, slice)), limit, splits }
  }

  private packSplit(source: SourceSplit, partition: number): PackedTask['splits'][number] {
    try {
      return encodePage({ items: [source.split] }, this.classes)
    } catch (thrown) {
      const refused = isFailure(thrown) && thrown.error._tag === 'NotSerializable'
      if (!refused) throw blame(thrown, source.operator, partition)
      // The codec carries no code, but the elements of `parallelize` may be functions, as for `ap`.
      return this.packEach([source])[0]
    }
  }

  private packEach(...given: Parameters<Packer['packEach']>): ReadonlyArray<PackedClosure> {
    const packed = this.packer.packEach(...given)
    const warnings = packed.flatMap((closure) => closure.warnings)
    warnings.forEach(({ message }: Warning) => (this.options.onWarning ?? emitWarning)(message))
    return packed
  }
}
