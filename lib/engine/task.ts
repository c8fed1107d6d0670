/** Runs one task of a stage. What it throws is a `Failure` that names the operator and the partition. */
import { partitionOf } from '../algebra/partitioner.js'
import { Stream } from './chunks.js'
import type { Program, Task, TaskEnvironment } from './contract.js'
import { blameOn, drain, type Where } from './flow.js'
import { pageBytes, PageWriter } from './pages.js'
import { combineSink, PipeRunner, stepsOf } from './pipes.js'
import type { Sink } from './sinks.js'

/** The end of a task's pipe. `finish` writes what the sink still holds. */
interface Outlet {
  readonly sink: Sink
  readonly to: Where
  readonly finish: () => void
}

const outletOf = ({ output, fastPaths }: Program, { slice, limit }: Task, environment: TaskEnvironment): Outlet => {
  const to = { operator: output.operator, partition: slice.partition }
  const writerTo = (block: number, blocks: number): PageWriter =>
    new PageWriter(pageBytes(environment.budget, blocks), (page, bytes) => environment.write(block, page, bytes))
  if (output._tag === 'Records') {
    const writer = writerTo(0, 1)
    return {
      to,
      sink: { kind: 'records', writer, room: fastPaths.earlyStop ? limit : Infinity },
      finish: () => writer.flush()
    }
  }
  const { partitioner, combiner } = output
  const writers = new Array<PageWriter | undefined>(partitioner.partitions)
  const route: Sink = {
    kind: 'route',
    blocks: partitioner.partitions,
    place: partitionOf(partitioner),
    writerOf: (block) => (writers[block] ??= writerTo(block, partitioner.partitions)),
    maker: combiner?.mergeValue
  }
  const flush = (): void => writers.forEach((writer) => writer?.flush())
  if (combiner === undefined) return { to, sink: route, finish: flush }
  const sink = combineSink(combiner, environment)
  const finish = (): void => {
    drain({ from: to, chunks: sink.taker.pages(), steps: [], partitions: [] }, route, to, fastPaths)
    flush()
  }
  return { to, sink, finish }
}

const conclude = (runner: PipeRunner, { to, finish }: Outlet): void => {
  if (runner.failure !== undefined) throw runner.failure
  try {
    finish()
  } catch (thrown) {
    throw blameOn(thrown, to)
  }
}

/** For a program that does not await. */
export const runTask = (program: Program, task: Task, environment: TaskEnvironment): void => {
  const runner = new PipeRunner(environment, program.fastPaths)
  const outlet = outletOf(program, task, environment)
  runner.push(program.pipe, task.slice, outlet.sink, outlet.to)
  conclude(runner, outlet)
}

/** For any program. */
export const runTaskAsync = async (program: Program, task: Task, environment: TaskEnvironment): Promise<void> => {
  const { pipe, fastPaths } = program
  const { head } = pipe
  if (head._tag !== 'Await') {
    runTask(program, task, environment)
    return
  }
  const runner = new PipeRunner(environment, fastPaths)
  const outlet = outletOf(program, task, environment)
  const from = { operator: head.operator, partition: task.slice.partition }
  const downstream = stepsOf(pipe, task.slice)
  const [input] = runner.lend(head, task.slice)
  try {
    for await (const element of head.f(input, runner.contextOf(head, task.slice))) {
      if (drain({ ...downstream, from, chunks: [new Stream([element])] }, outlet.sink, outlet.to, fastPaths)) break
    }
  } catch (thrown) {
    throw blameOn(thrown, from)
  } finally {
    input.close()
  }
  conclude(runner, outlet)
}
