/** The entry of a worker thread. */
import { Receiver } from '../../remote/receiving.js'
import { attemptTask } from './attempt.js'
import type { Reply, Request } from '../protocol.js'

const receiver = new Receiver()

/** A thread's output waits in a buffer until its event loop turns, and would be lost with the thread. */
const drained = async (stream: NodeJS.WriteStream): Promise<void> => {
  if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve))
}

export const serve = async (request: Request): Promise<Reply> => {
  const reply = await attemptTask(request, receiver)
  await drained(process.stdout)
  await drained(process.stderr)
  return reply
}
