/** Asks the worker that checks types. It is large, so it starts only when the first run has been drawn. */
import type { Remark, TypeQuery } from '../protocol.js'
import { part } from './dom.js'
import { unpacked } from './packed.js'

type Answer = (remarks: ReadonlyArray<Remark>) => void

const NOT_STARTED = [{ from: 0, to: 0, text: 'The type checker did not start in this browser.' }]

/** Its script comes last in the page, which may still be arriving. */
const loaded = (): Promise<unknown> =>
  document.readyState === 'loading'
    ? new Promise((done) => addEventListener('DOMContentLoaded', done))
    : Promise.resolve()

export class TypeChecker {
  private readonly answers: Array<Answer> = []
  private worker: Promise<Worker> | undefined
  private isBroken = false

  async ask(query: TypeQuery): Promise<ReadonlyArray<Remark>> {
    const worker = await (this.worker ??= this.start())
    if (this.isBroken) return NOT_STARTED
    worker.postMessage(query)
    return new Promise((answer) => this.answers.push(answer))
  }

  private async start(): Promise<Worker> {
    await loaded()
    const worker = new Worker(URL.createObjectURL(await unpacked(part('checker').textContent)))
    worker.onmessage = ({ data }: MessageEvent<ReadonlyArray<Remark>>) => this.answers.shift()?.(data)
    worker.onerror = () => {
      this.isBroken = true
      for (const answer of this.answers.splice(0)) answer(NOT_STARTED)
    }
    return worker
  }
}
