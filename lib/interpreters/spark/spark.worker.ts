/** The Node process beside an executor. It runs one task after another; NodeTask.scala is the other side. */
import { Worker } from 'node:worker_threads'
import { blame, type Failure } from '../../algebra/error.js'
import type { Broadcast } from '../../closures/index.js'
import { decodeBlock, encodePage } from '../../serialization/index.js'
import type { Page } from '../../serialization/page.js'
import type { BlockRef } from '../../engine/contract.js'
import { runTaskAsync } from '../../engine/task.js'
import { hostOn } from '../../io/host.js'
import { defaultMemoryLimit, openScratch } from '../../io/platform.js'
import { encodeFailure } from '../remote/failures.js'
import { Receiver } from '../remote/receiving.js'
import { everyFileSystem } from './hadoop-file-system.js'
import { programPayload, taskPayload } from './payloads.js'
import { Channel, type Message } from './wire.js'

/** The limit is shared by broadcasts and by a task's tables and buffers, and leaves room for garbage. */
const SHARES = 4

/** An executor that is killed outright cannot stop a task in mid-loop, so a second thread looks out for that. */
const ORPHAN_WATCH = `
const parent = require('node:worker_threads').workerData
setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 250)
`

const channel = new Channel(3, 4, () => process.exit())
const receiver = new Receiver()
let cursors = 0

function* read({ stage, index }: BlockRef): Iterable<Page> {
  const cursor = cursors++
  for (let hasMore = true; hasMore;) {
    const batch = channel.ask('read', cursor, stage, index)
    hasMore = batch.number() === 1
    for (const bytes of batch.list(() => batch.bytes())) yield decodeBlock(bytes, receiver.classes)
  }
}

const write = (block: number, page: Page): void => channel.post('page', block, encodePage(page, receiver.classes))

const fetched = (broadcast: Broadcast): Broadcast =>
  receiver.holds(broadcast.id) ? broadcast : { ...broadcast, bytes: channel.ask('captured', broadcast.id).bytes() }

const perform = async (order: Message): Promise<void> => {
  const stage = order.number()
  const { program: packed, memoryLimit, tempDir, recordDelimiter } = programPayload.decode(order.bytes(), fetched)
  const host = hostOn(everyFileSystem(channel, recordDelimiter))
  const budget = (memoryLimit ?? defaultMemoryLimit()) / SHARES
  const program = receiver.program(stage, packed)
  const task = receiver.task(program, taskPayload.decode(order.bytes(), fetched))
  const { spill, close } = openScratch(tempDir, receiver.classes)
  try {
    await runTaskAsync(program, task, { host, budget, read, write, spill })
  } finally {
    close()
    receiver.trim(budget, packed)
  }
}

const reportFailure = (failure: Failure): Message =>
  channel.ask('failed', failure.message, encodeFailure(failure, receiver.classes))

/** As messages, what a task prints arrives before its result, and on the stream that it was meant for. */
const forward = (stream: NodeJS.WriteStream, descriptor: number): void => {
  stream.write = (chunk: string | Uint8Array, ...rest: ReadonlyArray<unknown>): boolean => {
    const encoding = rest.find((given) => typeof given === 'string') as BufferEncoding | undefined
    channel.post('print', descriptor, typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk)
    channel.flush()
    for (const callback of rest) if (typeof callback === 'function') process.nextTick(callback)
    return true
  }
}

const serve = async (): Promise<never> => {
  let order = channel.ask('hello')
  for (;;) {
    const failure = await perform(order).catch((thrown: unknown) => blame(thrown, 'a Spark task'))
    order = failure === undefined ? channel.ask('end') : reportFailure(failure)
  }
}

if (!('getBuiltinModule' in (process as object))) throw new Error(`Node ${process.version} is too old`)
new Worker(ORPHAN_WATCH, { eval: true, workerData: process.ppid, execArgv: [], env: {} }).unref()
forward(process.stdout, 1)
forward(process.stderr, 2)
void serve()
