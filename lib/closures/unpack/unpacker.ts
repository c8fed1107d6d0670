import * as ioTs from 'io-ts'
import { Failure, isFailure, messageOf } from '../../algebra/error.js'
import type { Classes } from '../../serialization/index.js'
import { getOrInsert } from '../../support/once.js'
import { decodeGraph, type Patch } from '../graph.js'
import '../named.js'
import { bundledModules, IO_TS, resolve } from '../references.js'
import { type Compiled, createCompiler } from './compile.js'
import { GraphReader, type WorkerState } from './graph-reader.js'

/** The worker's side of `Packer`. One lasts as long as its worker. It needs no inspector and no parser. */
export interface Unpacker {
  /**
   * The value that was packed. Each call gives a fresh copy, but for broadcasts, so call it for every task: then
   * nothing that one task does to a captured value is seen by the next. The closure's broadcasts have to be here.
   */
  readonly unpack: (bytes: Uint8Array) => unknown
  readonly has: (broadcastId: string) => boolean
  /** Keeps a broadcast. It is decoded once, when a closure first needs it. */
  readonly receive: (broadcastId: string, bytes: Uint8Array) => void
  readonly forget: (broadcastId: string) => void
  /** Knows the classes of every closure that has been unpacked, by the driver's ids. */
  readonly classes: Classes
}

/** No function of the user's has been called yet, so none is blamed. */
const notUnpacked = (thrown: unknown): Failure =>
  isFailure(thrown)
    ? thrown
    : new Failure({
        _tag: 'NotSerializable',
        cause: thrown,
        message: `a worker could not rebuild your functions and what they capture: ${messageOf(thrown)}`
      })

/** One for each worker. It starts with no classes and no broadcasts. */
export const createUnpacker = (): Unpacker => {
  // Only workers import it. The driver uses the program's own copy, if there is one.
  bundledModules.set(IO_TS, ioTs)
  const compile = createCompiler()
  const constructors = new Map<number, Compiled>()
  const retained = new Map<number, unknown>()
  const prototypes = new Map<number, object>()
  const ids = new Map<object, number>()
  const symbols = new Map<number, symbol>()
  const broadcasts = new Map<string, Uint8Array | ReadonlyArray<unknown>>()

  const broadcast = (id: string, worker: WorkerState): ReadonlyArray<unknown> => {
    const held = broadcasts.get(id)
    if (held === undefined) {
      throw new Failure({ _tag: 'TaskLost', message: `the worker has not received the broadcast ${id}.` })
    }
    const values = held instanceof Uint8Array ? new GraphReader(decodeGraph(held), worker).complete() : held
    broadcasts.set(id, values)
    return values
  }

  const unpack = (bytes: Uint8Array): unknown => {
    const graph = decodeGraph(bytes)
    // The last node lists the value, the external modules and the patches, then the id and the prototype of each class.
    const [root, modules, patches, ...table] = graph.edges.subarray(graph.starts[graph.forms.length - 1])
    const classEdges = new Map<number, number>()
    const worker: WorkerState = {
      compile: (head, classId) => {
        if (classId === undefined) return compile(head)
        if (constructors.get(classId)?.code !== head.code) constructors.delete(classId)
        return getOrInsert(constructors, classId, () => compile(head))
      },
      retained: (classId, make) => getOrInsert(retained, classId, make),
      symbol: (id, description) => getOrInsert(symbols, id, () => Symbol(description)),
      broadcast: (id, index) => broadcast(id, worker)[index],
      classPart: (classId, isConstructor) => {
        const edge = classEdges.get(classId) as number
        const isPart = isConstructor && graph.forms[edge].head.kind === 'Prototype'
        return reader.valueOf(isPart ? graph.edges[graph.starts[edge]] : edge)
      }
    }
    const reader: GraphReader = new GraphReader(graph, worker)
    reader.valueOf(modules)
    for (let at = 0; at < table.length; at += 2) classEdges.set(reader.valueOf(table[at]) as number, table[at + 1])
    reader.complete()
    for (const { path, key, property } of (reader.valueOf(patches) ?? []) as ReadonlyArray<Patch>) {
      // The next closure brings the patch again.
      Reflect.defineProperty(resolve(['#global', ...path]) as object, key, { ...property, configurable: true })
    }
    for (const [id, edge] of classEdges) {
      const prototype = reader.valueOf(edge) as object
      prototypes.set(id, prototype)
      ids.set(prototype, id)
    }
    return reader.valueOf(root)
  }

  return {
    unpack: (bytes) => {
      try {
        return unpack(bytes)
      } catch (thrown) {
        throw notUnpacked(thrown)
      }
    },
    has: (id) => broadcasts.has(id),
    receive: (id, bytes) => void getOrInsert(broadcasts, id, () => bytes),
    forget: (id) => void broadcasts.delete(id),
    classes: { idOf: (prototype) => ids.get(prototype), prototypeOf: (id) => prototypes.get(id) }
  }
}
