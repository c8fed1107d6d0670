/** Moves pairs between partitions, and notes every move. */
import { partitionOf } from '../../algebra/partitioner.js'
import { getOrInsert } from '../../support/once.js'
import type { ShuffleNode } from '../../trace/outline.js'
import { CallWatcher } from './calls.js'
import { countKeys, Combiners, gather, keyOf } from './gather.js'
import type { Item } from './lineage.js'
import { type Coroutine, drain, Stream } from './streams.js'
import type { Blocks, JobContext } from './context.js'

/** The map side: empties one partition of a parent into blocks. It emits nothing. */
function* write(self: Stream, node: ShuffleNode, side: number, blocks: Blocks, job: JobContext): Coroutine {
  self.computes = false
  const input = job.open(self, node.parents[side], self.partition)
  const outbox = job.log.outbox(node, side, self.partition)
  const place = partitionOf(node.target)
  const send = (item: Item): void => {
    const to = place(keyOf((self.current = item)))
    getOrInsert(blocks, to, () => []).push(outbox.send(item, outbox.count, to, node.target))
  }
  const how = node.gather
  const combiners =
    how._tag === 'Combine' ? new Combiners(new CallWatcher(self, job), how.create, how.mergeValue) : undefined
  for (let item = yield input; item !== undefined; item = yield input) {
    outbox.read++
    if (combiners === undefined) send(item)
    else combiners.add((self.current = item))
  }
  combiners?.items().forEach(send)
}

function* writeAll(self: Stream, node: ShuffleNode, job: JobContext): Coroutine<ReadonlyArray<Blocks>> {
  job.log.shuffle(node).written = true
  const sent = node.parents.map((): Blocks => new Map())
  for (const [side, parent] of node.parents.entries())
    for (let from = 0; node.moves[side] && from < parent.partitions; from++)
      yield self.adopt(new Stream(node, from, undefined, false, (task) => write(task, node, side, sent[side], job)))
  return sent
}

function* readInPlace(self: Stream, node: ShuffleNode, side: number, job: JobContext): Coroutine<Array<Item>> {
  const { partition } = self
  const outbox = job.log.outbox(node, side, partition)
  const items = yield* drain(job.open(self, node.parents[side], partition))
  outbox.read = items.length
  return items.map((item, position) => outbox.send(item, position, partition, node.target))
}

/** Computes one partition of a shuffle. The first to be asked for runs the map side. */
export function* shuffled(self: Stream, node: ShuffleNode, job: JobContext): Coroutine<Array<Item>> {
  const { storage, log } = job
  const sent = storage.sent.get(node) ?? (yield* writeAll(self, node, job))
  storage.sent.set(node, sent)
  const sides: Array<Array<Item>> = []
  for (const [side, moves] of node.moves.entries())
    sides.push(moves ? (sent[side].get(self.partition) ?? []) : yield* readInPlace(self, node, side, job))
  const keys = countKeys(sides)
  if (keys !== undefined) log.shuffle(node).keys.set(self.partition, keys)
  // Merging can mutate combiners. If it fails halfway, a later job has to send them anew.
  storage.sent.delete(node)
  const items = gather(self, new CallWatcher(self, job), node.gather, sides, node.moves[0])
  self.current = undefined
  for (const blocks of sent) blocks.delete(self.partition)
  storage.sent.set(node, sent)
  return items
}
