/** What each node does, one item at a time. */
import { asIterable, SinglePass } from '../../algebra/elements.js'
import type { TaskContext } from '../../algebra/node.js'
import { allOf, type Item, nowhere, Origins, Readings, rowOrigin } from './lineage.js'
import { entry } from './logs.js'
import { shuffled } from './shuffle.js'
import { type Coroutine, drain, type Stream } from './streams.js'
import type { Blocks, Workshop } from './workshop.js'

/** Functions of whole partitions call each other on the JavaScript stack. Below this many, inputs are read ahead. */
const DEEPEST_NESTING = 200

function* each(items: Iterable<Item>): Coroutine {
  for (const item of items) yield item
}

function* forward(input: Stream): Coroutine {
  for (let item = yield input; item !== undefined; item = yield input) yield item
}

/** Lends partitions to user code, for one pass each. */
function* lend(
  self: Stream,
  { open, scheduler }: Workshop,
  use: (...passes: Array<Iterable<unknown>>) => Iterable<unknown>
): Coroutine {
  const readings = new Readings(self.node.parents.length)
  function* values(input: Stream, ahead: Iterator<Item, undefined> | undefined): Iterable<unknown> {
    try {
      for (;;) {
        const item = ahead === undefined ? scheduler.pull(input) : ahead.next().value
        readings.read(item)
        if (item === undefined) return
        yield item.value
      }
    } finally {
      scheduler.close(input)
    }
  }
  const passes: Array<SinglePass<unknown>> = []
  for (const parent of self.node.parents) {
    const input = open(self, parent, self.partition)
    const ahead = scheduler.nesting < DEEPEST_NESTING ? undefined : (yield* drain(input)).values()
    passes.push(new SinglePass(values(input, ahead)))
  }
  try {
    for (const value of asIterable(use(...passes))) yield readings.emit(value)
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
function* lasting(
  self: Stream,
  shop: Workshop,
  as: 'cached' | 'reused',
  compute: () => Coroutine<Array<Item>>
): Coroutine {
  const finished = entry(shop.storage.finished, self.node, (): Blocks => new Map())
  const known = finished.get(self.partition)
  const sentEarlier = shop.storage.sent.has(self.node) && !shop.log.wrote(self.node)
  if (known !== undefined || sentEarlier) self.log?.found(as)
  const items = known ?? (yield* compute())
  finished.set(self.partition, items)
  yield* each(items)
}

function* appended(self: Stream, { open }: Workshop): Coroutine {
  let index = self.partition
  for (const parent of self.node.parents) {
    if (index < parent.partitions) return yield* forward(open(self, parent, index))
    index -= parent.partitions
  }
}

export function* compute(self: Stream, shop: Workshop): Coroutine {
  const { node, partition } = self
  const context: TaskContext = { host: shop.host, partition, partitions: node.partitions }
  const open = (parent = node.parents[0], index = partition): Stream => shop.open(self, parent, index)
  switch (node._tag) {
    case 'Source':
      for (const value of asIterable(node.read(node.splits[partition], context))) yield { value, origin: nowhere }
      return
    case 'Map':
      for (const input = open(); (self.current = yield input) !== undefined;)
        yield { value: node.f(self.current.value), origin: self.current.origin }
      return
    case 'Filter':
      for (const input = open(); (self.current = yield input) !== undefined;)
        if (node.f(self.current.value)) yield self.current
      return
    case 'FlatMap':
      for (const input = open(); (self.current = yield input) !== undefined;) {
        const { value: from, origin, sides } = self.current
        let row = 0
        for (const value of asIterable(node.f(from)))
          yield { value, origin: sides === undefined ? origin : rowOrigin(sides, row++) }
      }
      return
    case 'Fold': {
      const origin = new Origins()
      let state = node.zero(context)
      for (const input = open(); (self.current = yield input) !== undefined; origin.add(self.current.origin))
        state = node.step(state, self.current.value)
      for (const value of node.emit(state)) yield { value, origin }
      return
    }
    case 'MapPartitions':
      return yield* lend(self, shop, (as) => node.f(as, context, node.prepared))
    case 'Zip':
      return yield* lend(self, shop, node.f)
    case 'Cartesian': {
      const [left, right] = node.parents
      const width = right.partitions
      return yield* product(open(left, Math.floor(partition / width)), open(right, partition % width))
    }
    case 'Coalesce':
      for (const member of node.groups[partition]) yield* forward(open(node.parents[0], member))
      return
    case 'Union':
      if (!node.aligned) return yield* appended(self, shop)
      for (const parent of node.parents) if (parent.partitions > 0) yield* forward(open(parent))
      return
    case 'Cache':
      return yield* lasting(self, shop, 'cached', () => drain(open()))
    case 'Shuffle':
      if (node.moves.includes(true)) return yield* lasting(self, shop, 'reused', () => shuffled(self, node, shop))
      return yield* each(yield* shuffled(self, node, shop))
    case 'Await':
      throw new Error('The driver refuses to await on a synchronous interpreter')
  }
}
