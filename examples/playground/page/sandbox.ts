/**
 * Runs the learner's code in a worker, inside a frame with an origin of its own. The code cannot reach the page or its
 * storage, the frame's policy allows no request, and removing the frame ends whatever is running.
 */
import type { Message, Request, Response } from '../protocol.js'
import { make, withAttributes } from './dom.js'
import { unpacked } from './packed.js'

const SECONDS = { run: 5, check: 20, start: 30 }

/** A run that is out of date gets this long to finish. Waiting is usually quicker than starting a new worker. */
const GRACE_MS = 400

const FRAME = `<!doctype html>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; worker-src blob:">
<script>
onmessage = async ({ source, data, ports }) => {
  if (source !== parent) return
  new Worker(URL.createObjectURL(await (${unpacked.toString()})(data))).postMessage(null, ports)
}
</script>`

const timedOut = (seconds: number): Response => ({
  problem: { message: `Stopped after ${seconds} seconds. Is there too much data for a trace?` }
})

/** `printed` has the lines given to `console.log`, also those of a run that was stopped. */
export type Done = (response: Response, printed: ReadonlyArray<string>) => void

interface Task {
  readonly request: Request
  readonly done: Done
  readonly printed: Array<string>
}

/** Only the latest request is answered. */
export class Sandbox {
  private frame: HTMLIFrameElement | undefined
  private port: MessagePort | undefined
  private state: 'starting' | 'idle' | 'busy' = 'starting'
  private waiting: Task | undefined
  private running: Task | undefined
  private timer = 0
  private grace = 0

  /** `script` is that of the worker, packed. */
  constructor(private readonly script: string) {
    this.restart()
  }

  run(request: Request, done: Done): void {
    this.waiting = { request, done, printed: [] }
    this.running = undefined
    if (this.state === 'busy') this.grace ||= setTimeout(() => this.restart(), GRACE_MS)
    this.next()
  }

  /** Starts a new worker, without what earlier code has left in the globals of this one. */
  restart(): void {
    this.frame?.remove()
    this.port?.close()
    this.running = undefined
    const { port1, port2 } = new MessageChannel()
    const frame = withAttributes(make('iframe', ''), { sandbox: 'allow-scripts', srcdoc: FRAME, hidden: '' })
    frame.onload = () => frame.contentWindow?.postMessage(this.script, '*', [port2])
    port1.onmessage = ({ data }: MessageEvent<Message>) => {
      const task = this.running
      if ('printed' in data) {
        task?.printed.push(data.printed)
        return
      }
      this.running = undefined
      this.enter('idle')
      task?.done(data.response, task.printed)
      this.next()
    }
    this.frame = document.body.appendChild(frame)
    this.port = port1
    this.enter('starting')
    this.timer = setTimeout(() => {
      this.waiting?.done({ problem: { message: 'This browser did not start the worker that runs the code.' } }, [])
    }, SECONDS.start * 1000)
  }

  private enter(state: Sandbox['state']): void {
    clearTimeout(this.timer)
    clearTimeout(this.grace)
    this.grace = 0
    this.state = state
  }

  private next(): void {
    const task = this.waiting
    if (this.state !== 'idle' || task === undefined) return
    const seconds = task.request.check === undefined ? SECONDS.run : SECONDS.check
    this.enter('busy')
    this.waiting = undefined
    this.running = task
    this.timer = setTimeout(() => {
      const stopped = this.running
      this.restart()
      stopped?.done(timedOut(seconds), stopped.printed)
    }, seconds * 1000)
    this.port?.postMessage(task.request)
  }
}
