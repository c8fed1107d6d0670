/**
 * A child process needs an event loop, and an interpreter never returns to its own. So a helper thread, the relay,
 * owns the children, and the interpreter's thread talks to it through ports that it can read without a loop.
 */
import type { Worker } from 'node:worker_threads'
import type { Command } from '../../algebra/host.js'

/** What a task tells the relay about its child. */
export type Request =
  | { readonly type: 'input'; readonly text: string }
  /** One `output` has been taken. */
  | { readonly type: 'taken' }
  | { readonly type: 'end' | 'kill' }

/** The child has ended. */
export interface Exit {
  readonly type: 'exit'
  readonly status: number | null
  readonly signal: string | null
  readonly stderr: string
}

/** The system refused something that the child needed. */
export interface Fault {
  readonly type: 'fault'
  readonly code?: string
  readonly message: string
}

/** What the relay tells a task about its child. */
export type Report =
  /** `ready`: the child can take one more `input`. `deaf`: it has closed its stdin. */
  { readonly type: 'ready' | 'deaf' } | { readonly type: 'output'; readonly bytes: Uint8Array } | Exit | Fault

const settings = { chunksInFlight: 4, stderrBytes: 2048, graceMilliseconds: 1000 }

// Text, so that it needs no file of its own and no bundler rewrites it. Commands reach it as data.
const RELAY = `
const { spawn } = require('node:child_process')
const { writeSync } = require('node:fs')
const { parentPort, workerData: settings } = require('node:worker_threads')

// process.stderr would go through the main thread, which may be blocked.
const passOn = (bytes) => {
  for (let at = 0; at < bytes.length; ) {
    try {
      at += writeSync(2, bytes, at)
    } catch (error) {
      if (error.code !== 'EAGAIN') return
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1)
    }
  }
}

const supervise = (child, port, report) => {
  let unread = 0
  let stderr = Buffer.alloc(0)
  let lastResort
  const written = (error) => report({ type: error ? 'deaf' : 'ready' })
  child.stdin.on('error', written)
  child.stdout.on('data', (bytes) => {
    report({ type: 'output', bytes })
    if (++unread >= settings.chunksInFlight) child.stdout.pause()
  })
  child.stderr.on('data', (bytes) => {
    passOn(bytes)
    stderr = Buffer.concat([stderr, bytes]).subarray(-settings.stderrBytes)
  })
  child.on('close', (status, signal) => {
    clearTimeout(lastResort)
    report({ type: 'exit', status, signal, stderr: stderr.toString() })
    port.close()
  })
  port.on('message', ({ type, text }) => {
    if (type === 'input') child.stdin.write(text, written)
    if (type === 'end') child.stdin.end()
    if (type === 'taken' && --unread < settings.chunksInFlight) child.stdout.resume()
    if (type === 'kill') {
      child.kill()
      for (const stream of child.stdio) stream.destroy()
      lastResort = setTimeout(() => child.kill('SIGKILL'), settings.graceMilliseconds)
    }
  })
  for (let i = 0; i < settings.chunksInFlight; i++) written()
}

parentPort.on('message', ({ words, env, port, reports }) => {
  const report = (message) => {
    port.postMessage(message)
    Atomics.add(reports, 0, 1)
    Atomics.notify(reports, 0)
  }
  const fault = ({ code, message }) => report({ type: 'fault', code, message })
  try {
    const child = spawn(words[0], words.slice(1), { env, windowsHide: true }).on('error', fault)
    if (child.pid === undefined) return
    for (const stream of [child.stdout, child.stderr]) stream.on('error', fault)
    supervise(child, port, report)
  } catch (error) {
    fault(error)
  }
})
`

/** A thread that fails to start says so only to an event loop, so silence for this long stands for that. */
const START_MILLISECONDS = 60_000

const POLL_MILLISECONDS = 50

const threads = (): typeof import('node:worker_threads') => process.getBuiltinModule('node:worker_threads')

let relay: Worker | undefined

const startRelay = (): Worker => {
  const worker = new (threads().Worker)(RELAY, { eval: true, execArgv: [], env: {}, workerData: settings })
  worker.on('error', () => (relay = undefined)).unref()
  return worker
}

/** A running command, as its task sees it. */
export interface Child {
  readonly send: (request: Request) => void
  /** The next report, if there is one already. */
  readonly poll: () => Report | undefined
  /** Blocks until there is a report. `checkStopped` is called now and then, and can end the wait by throwing. */
  readonly next: (checkStopped?: () => void) => Report
  readonly release: () => void
}

/** Starts a command, and the relay too if this is the first. */
export const launch = ({ words, env }: Command): Child => {
  const { MessageChannel, receiveMessageOnPort } = threads()
  const { port1: ours, port2: port } = new MessageChannel()
  const reports = new Int32Array(new SharedArrayBuffer(4))
  relay ??= startRelay()
  relay.postMessage({ words, env: { ...process.env, ...env }, port, reports }, [port])
  const poll = (): Report | undefined => receiveMessageOnPort(ours)?.message as Report | undefined
  const next: Child['next'] = (checkStopped) => {
    for (let waited = 0; ; waited += POLL_MILLISECONDS) {
      checkStopped?.()
      const seen = Atomics.load(reports, 0)
      const report = poll()
      if (report !== undefined) return report
      Atomics.wait(reports, 0, seen, POLL_MILLISECONDS)
      if (waited >= START_MILLISECONDS && Atomics.load(reports, 0) === 0) {
        relay = undefined
        return { type: 'fault', message: 'the thread that runs child processes did not start' }
      }
    }
  }
  return { send: (request) => ours.postMessage(request), poll, next, release: () => ours.close() }
}
