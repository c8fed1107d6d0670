/** What each node does, one item at a time. */
import { asBoolean, asIterable, SinglePass } from '../../algebra/elements.js'
import type { TaskContext } from '../../algebra/node.js'
import { getOrInsert } from '../../support/once.js'
import { CallWatcher } from './calls.js'
import { allOf, type Item, nowhere, Origins, Readings, rowOrigin } from './lineage.js'
import { MOST_CHECKED, type Snapshot } from './purity.js'
import { shuffled } from './shuffle.js'
import { type Coroutine, drain, each, type Stream } from './streams.js'
import type { Blocks, JobContext } from './context.js'

/** Functions of whole partitions call each other on the JavaScript stack. Below this many, inputs are read ahead. */
const DEEPEST_NESTING = 200

function* forward(input: Stream): Coroutine {
  for (let item = yield input; item !== undefined; item = yield input) yield item
}

/** Gives partitions to user code, for one pass each. */
function* overPartitions(
  self: Stream,
  { open, trampoline, purity }: JobContext,
  calls: CallWatcher,
  use: (...passes: Array<Iterable<unknown>>) => Iterable<unknown>
): Coroutine {
  const readings = new Readings(self.node.parents.length)
  // Only this function runs between a read and the next output, so a change in that time is its doing.
  const unchecked: Array<Snapshot> = []
  const check = (): void => purity.compare(self.node, self.partition, unchecked.splice(0))
  function* values(input: Stream, ahead: Iterator<Item, undefined> | undefined): Iterable<unknown> {
    try {
      for (;;) {
        const item = ahead === undefined ? trampoline.pull(input) : ahead.next().value
        readings.read(item)
        if (item === undefined) return
        if (unchecked.length < MOST_CHECKED) unchecked.push(...purity.snapshots(self.node, [item.value]))
        yield item.value
      }
    } finally {
      trampoline.close(input)
    }
  }
  const passes: Array<SinglePass<unknown>> = []
  for (const parent of self.node.parents) {
    const input = open(self, parent, self.partition)
    const ahead = trampoline.nesting < DEEPEST_NESTING ? undefined : (yield* drain(input)).values()
    passes.push(new SinglePass(values(input, ahead)))
  }
  try {
    for (const value of asIterable(use(...passes))) {
      check()
      yield readings.emit(value, (origin) => calls.claim(origin))
    }
    check()
  } finally {
    for (const pass of passes) pass.close()
  }
}

function* product(left: Stream, right: Stream): Coroutine {
  const seen: Array<Item> = []
  for (let a = yield left; a !== undefined; a = yield left)
    for (let i = 0; ; i++) {
      const b = seen.at(i) ?? (yield right)
      if (b === undefined) break
      seen[i] = b
      yield { value: [a.value, b.value], origin: allOf([a.origin, b.origin]) }
    }
}

/** Computes a partition once in a run. */
function* stored(
  self: Stream,
  job: JobContext,
  as: 'cached' | 'reused',
  compute: () => Coroutine<Array<Item>>
): Coroutine {
  const finished = getOrInsert(job.storage.finished, self.node, (): Blocks => new Map())
  const known = finished.get(self.partition)
  const sentEarlier = job.storage.sent.has(self.node) && !job.log.wrote(self.node)
  if (known !== undefined || sentEarlier) self.log?.found(as)
  const items = known ?? (yield* compute())
  finished.set(self.partition, items)
  yield* each(items)
}

function* appended(self: Stream, { open }: JobContext): Coroutine {
  let index = self.partition
  for (const parent of self.node.parents) {
    if (index < parent.partitions) return yield* forward(open(self, parent, index))
    index -= parent.partitions
  }
}

export function* compute(self: Stream, job: JobContext): Coroutine {
  const { node, partition } = self
  const context: TaskContext = {
    host: job.host,
    report: job.report,
    onWarning: job.onWarning,
    partition,
    partitions: node.partitions
  }
  const open = (parent = node.parents[0], index = partition): Stream => job.open(self, parent, index)
  const calls = new CallWatcher(self, job)
  switch (node._tag) {
    case 'Source':
      for (const value of asIterable(node.read(node.splits[partition], context))) yield { value, origin: nowhere }
      return
    case 'Map':
      for (const input = open(), f = calls.watch(node.f); (self.current = yield input) !== undefined;)
        yield { value: f(self.current.value), origin: calls.claim(self.current.origin) }
      return
    case 'Filter':
      for (const input = open(), f = calls.watch(node.f); (self.current = yield input) !== undefined;) {
        if (asBoolean(f(self.current.value))) yield { ...self.current, origin: calls.claim(self.current.origin) }
        calls.discard()
      }
      return
    case 'FlatMap':
      for (const input = open(), f = calls.watch(node.f); (self.current = yield input) !== undefined;) {
        const { value: from, sides } = self.current
        const values = asIterable(f(from))
        const origin = calls.claim(self.current.origin)
        let row = 0
        for (const value of values) yield { value, origin: sides === undefined ? origin : rowOrigin(sides, row++) }
      }
      return
    case 'Fold': {
      const origin = new Origins()
      const step = calls.watch(node.step)
      let state = node.zero(context)
      for (
        const input = open();
        (self.current = yield input) !== undefined;
        origin.add(calls.claim(self.current.origin))
      )
        state = step(state, self.current.value)
      for (const value of node.emit(state)) yield { value, origin }
      return
    }
    case 'MapPartitions':
      return yield* overPartitions(self, job, calls, (as) => calls.watch(node.f)(as, context, node.prepared))
    case 'Zip':
      return yield* overPartitions(self, job, calls, calls.watch(node.f))
    case 'Cartesian': {
      const [left, right] = node.parents
      const width = right.partitions
      return yield* product(open(left, Math.floor(partition / width)), open(right, partition % width))
    }
    case 'Coalesce':
      for (const member of node.groups[partition]) yield* forward(open(node.parents[0], member))
      return
    case 'Union':
      if (!node.aligned) return yield* appended(self, job)
      for (const parent of node.parents) if (parent.partitions > 0) yield* forward(open(parent))
      return
    case 'Cache':
      return yield* stored(self, job, 'cached', () => drain(open()))
    case 'Shuffle':
      if (node.moves.includes(true)) return yield* stored(self, job, 'reused', () => shuffled(self, node, job))
      return yield* each(yield* shuffled(self, node, job))
    case 'Await':
      throw new Error('The driver refuses to await on a synchronous interpreter')
  }
}
