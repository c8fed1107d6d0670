/** The Node process beside an executor. It runs one task after another; NodeTask.scala is the other side. */
import { serialize } from 'node:v8'
import { Worker } from 'node:worker_threads'
import { blame, type Failure } from '../../algebra/error.js'
import type { Broadcast } from '../../closures/index.js'
import { decodeBlock, encodePage } from '../../serialization/index.js'
import type { Page } from '../../serialization/page.js'
import type { BlockRef } from '../../engine/contract.js'
import { Meter } from '../../engine/metrics.js'
import { runTaskAsync } from '../../engine/task.js'
import { hostOn } from '../../io/host.js'
import { defaultMemoryLimit, openScratch } from '../../io/platform.js'
import { MEMORY_SHARES } from '../options.js'
import { awaitPendingWork, pendingWorkWarning } from '../remote/pending-work.js'
import { redirectOutput } from '../remote/printing.js'
import { Receiver } from '../remote/receiving.js'
import { encodeFailure, encodingObservations } from '../remote/reports.js'
import { everyFileSystem } from './hadoop-file-system.js'
import { decodeProgram, decodeTask, type TaskReport } from './payloads.js'
import { Channel, type Message } from './wire.js'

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

const report = encodingObservations(receiver.classes, (bytes) => channel.post('report', 'observation', bytes))

const onWarning = (message: string): void => channel.post('report', 'warning', message)

const fetched = (broadcast: Broadcast): Broadcast =>
  receiver.holds(broadcast.id) ? broadcast : { ...broadcast, bytes: channel.ask('captured', broadcast.id).bytes() }

const perform = async (request: Message): Promise<void> => {
  const stage = request.number()
  const { program: packed, memoryLimit, tempDir, recordDelimiter, measures } = decodeProgram(request.bytes(), fetched)
  const host = hostOn(everyFileSystem(channel, recordDelimiter))
  const budget = (memoryLimit ?? defaultMemoryLimit()) / MEMORY_SHARES
  await receiver.setUp(packed)
  const program = receiver.program(stage, packed)
  const task = receiver.task(program, decodeTask(request.bytes(), fetched))
  const { spill, close } = openScratch(tempDir, receiver.classes)
  const resources = process.getActiveResourcesInfo()
  const meter = measures ? new Meter() : undefined
  try {
    await runTaskAsync(program, task, { host, budget, read, write, spill, report, onWarning, meter })
  } finally {
    close()
    receiver.trim(budget, packed)
  }
  if (meter !== undefined)
    channel.post('report', 'metrics', serialize({ stage, metrics: meter.metrics } satisfies TaskReport))
  const lingering = await awaitPendingWork(resources)
  if (lingering.length > 0) onWarning(pendingWorkWarning(lingering))
}

const reportFailure = (failure: Failure): Message =>
  channel.ask('failed', failure.message, encodeFailure(failure, receiver.classes))

const serve = async (): Promise<never> => {
  let request = channel.ask('hello')
  for (;;) {
    const failure = await perform(request).catch((thrown: unknown) => blame(thrown, 'a Spark task'))
    request = failure === undefined ? channel.ask('end') : reportFailure(failure)
  }
}

if (!('getBuiltinModule' in (process as object))) throw new Error(`Node ${process.version} is too old`)
new Worker(ORPHAN_WATCH, { eval: true, workerData: process.ppid, execArgv: [], env: {} }).unref()
redirectOutput((stream, chunk) => {
  channel.post('print', stream === 'stdout' ? 1 : 2, chunk)
  channel.flush()
})
// They would count as work that is pending.
for (const stream of [process.stdout, process.stderr]) stream.unref()
void serve()
