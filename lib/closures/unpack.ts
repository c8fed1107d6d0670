import { Failure } from '../algebra/error.js'
import type { Classes } from '../serialization/index.js'
import { type Compiled, createCompiler } from './compile.js'
import { decodeGraph } from './graph.js'
import './named.js'
import { Revival, type Surroundings } from './revive.js'

/** The worker's side of `Packer`. One lasts as long as its worker. It needs no inspector and no parser. */
export interface Unpacker {
  /**
   * The value that was packed. Each call gives a fresh copy, but for broadcasts, so call it for every task: then
   * nothing that one task does to a captured value is seen by the next. The packed's broadcasts have to be here.
   */
  readonly unpack: (bytes: Uint8Array) => unknown
  readonly has: (broadcastId: string) => boolean
  /** Keeps a broadcast. It is decoded once, when a packed first needs it. */
  readonly receive: (broadcastId: string, bytes: Uint8Array) => void
  readonly forget: (broadcastId: string) => void
  /** Knows the classes of every packed that has been unpacked, by the driver's ids. */
  readonly classes: Classes
}

const cached = <K, V>(cache: Map<K, V>, key: K, make: () => V): V => {
  if (!cache.has(key)) cache.set(key, make())
  return cache.get(key) as V
}

export const createUnpacker = (): Unpacker => {
  const compile = createCompiler()
  const constructors = new Map<number, Compiled>()
  const lasting = new Map<number, unknown>()
  const prototypes = new Map<number, object>()
  const ids = new Map<object, number>()
  const symbols = new Map<number, symbol>()
  const broadcasts = new Map<string, Uint8Array | ReadonlyArray<unknown>>()

  const broadcast = (id: string, surroundings: Surroundings): ReadonlyArray<unknown> => {
    const held = broadcasts.get(id)
    if (held === undefined) {
      throw new Failure({ _tag: 'TaskLost', message: `the worker has not received the broadcast ${id}.` })
    }
    const values = held instanceof Uint8Array ? new Revival(decodeGraph(held), surroundings).complete() : held
    broadcasts.set(id, values)
    return values
  }

  const unpack = (bytes: Uint8Array): unknown => {
    const graph = decodeGraph(bytes)
    // The last node lists the value, then the id and the prototype of each class.
    const [root, ...table] = graph.links.subarray(graph.starts[graph.forms.length - 1])
    const classLinks = new Map<number, number>()
    const surroundings: Surroundings = {
      compile: (head, classId) => {
        if (classId === undefined) return compile(head)
        if (constructors.get(classId)?.code !== head.code) constructors.delete(classId)
        return cached(constructors, classId, () => compile(head))
      },
      lasting: (classId, make) => cached(lasting, classId, make),
      symbol: (id, description) => cached(symbols, id, () => Symbol(description)),
      broadcast: (id, index) => broadcast(id, surroundings)[index],
      classPart: (classId, isConstructor) => {
        const link = classLinks.get(classId) as number
        return revival.valueOf(isConstructor ? graph.links[graph.starts[link]] : link)
      }
    }
    const revival: Revival = new Revival(graph, surroundings)
    for (let at = 0; at < table.length; at += 2) classLinks.set(revival.valueOf(table[at]) as number, table[at + 1])
    revival.complete()
    for (const [id, link] of classLinks) {
      const prototype = revival.valueOf(link) as object
      prototypes.set(id, prototype)
      ids.set(prototype, id)
    }
    return revival.valueOf(root)
  }

  return {
    unpack,
    has: (id) => broadcasts.has(id),
    receive: (id, bytes) => void cached(broadcasts, id, () => bytes),
    forget: (id) => void broadcasts.delete(id),
    classes: { idOf: (prototype) => ids.get(prototype), prototypeOf: (id) => prototypes.get(id) }
  }
}
