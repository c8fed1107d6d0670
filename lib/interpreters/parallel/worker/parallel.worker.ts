/** The entry of a worker thread. */
import { type MessagePort, parentPort } from 'node:worker_threads'
import { redirectOutput } from '../../remote/printing.js'
import { Receiver } from '../../remote/receiving.js'
import { awaitPendingWork } from '../../remote/pending-work.js'
import { collectGarbage } from '../garbage.js'
import type { DriverMessage } from '../protocol.js'
import { attemptBatch } from './attempt.js'
import type { Post } from './outputs.js'

const port = parentPort as MessagePort
const receiver = new Receiver()
const post: Post = (message, transfer) => port.postMessage(message, transfer)

/** With the port out of the way, the thread ends when its event loop is empty, as a process would. */
const exit = async (): Promise<void> => {
  port.unref()
  const resources = await awaitPendingWork([])
  if (resources.length > 0) post({ _tag: 'Lingering', resources })
}

redirectOutput((stream, bytes) => post({ _tag: 'Print', stream, bytes }))
port.on('message', (message: DriverMessage) => {
  if (message === 'exit') void exit()
  else if (message === 'collect') collectGarbage()
  else void attemptBatch(message, receiver, post).then(post)
})
