/**
 * Functions that travel to workers with what they capture. This is the driver's side; the worker's is `unpack.ts`.
 *
 * For a stage, encode the splits with `packer.classes`, then `packer.pack(program)`. Send a worker each broadcast
 * that it lacks, then the bytes. There, `receive` the broadcasts, `unpack` the bytes, and only then decode records.
 */
import type { Classes } from '../serialization/index.js'
import { atPath, PathError } from './capture-path.js'
import type { Node } from './graph.js'
import { introspecting, type Introspection } from './inspect/introspection.js'
import { type Broadcast, type Encoded, encodeWithBroadcasts } from './pack/broadcast.js'
import { buildGraph, type OrderedGraph } from './pack/build-graph.js'
import { Environment } from './pack/environment.js'
import { classNameOf } from './pack/objects.js'
import { ReferenceTable } from './pack/reference-table.js'
import { refusalOf, schemaPackageOn } from './pack/refusal.js'
import { isStateless } from './pack/stateless.js'
import { Traversal } from './pack/traversal.js'
import { identityWarningsOf, type Warning, warningsOf } from './pack/warnings.js'

export type { Broadcast, Warning }

/** What a packer has to know of the options of a run. */
export interface PackerOptions {
  /**
   * Modules that workers load from the driver's path instead of getting their code: package names, absolute paths
   * and `file:` URLs. Their exports travel by reference, and records can be instances of their classes. Settings that
   * were made on the driver stay behind, and have to be repeated in the option `setup`.
   */
  readonly external?: ReadonlyArray<string>
  /** Workers run a function of the user's first, which is trusted to repeat what cannot travel of the environment. */
  readonly hasSetup?: boolean
}

/** A value as bytes, with what has to go along. */
export interface PackedClosure {
  /** For `Unpacker.unpack`. */
  readonly bytes: Uint8Array
  /** What a worker has to have received first. An id that it has already need not be sent again. */
  readonly broadcasts: ReadonlyArray<Broadcast>
  /** Those that this packer has not given before. */
  readonly warnings: ReadonlyArray<Warning>
  /** No function can change what it captures, but for broadcasts. One unpacked copy can then serve many tasks. */
  readonly stateless: boolean
}

/** Lasts for one run or one `withContext` block. It holds nothing that needs closing. */
export interface Packer {
  /**
   * A snapshot of any value, and of every class that this packer has met so far. Throws a `Failure` that names the
   * path to what cannot travel, and the nearest object around it with an `operator: { name }`.
   */
  readonly pack: (value: unknown) => PackedClosure
  /**
   * As `pack` for each value, but a large value that several of them capture is read and hashed only once.
   * `meetCopies` says of each whether its functions get copies of records.
   */
  readonly packEach: (
    values: ReadonlyArray<unknown>,
    meetCopies?: ReadonlyArray<boolean>
  ) => ReadonlyArray<PackedClosure>
  /** A class that `idOf` meets goes with every later closure. If it cannot travel, `idOf` throws a `Failure`. */
  readonly classes: Classes
}

/** Ids are never used twice in a process, so that a worker can serve one packer after another. */
const classIds = new WeakMap<object, number>()
let classCount = 0

const classIdOf = (prototype: object): number => {
  if (!classIds.has(prototype)) classIds.set(prototype, classCount++)
  return classIds.get(prototype) as number
}

const numbered = (prototypes: Iterable<object>): Map<object, number> =>
  new Map(Array.from(prototypes, (prototype) => [prototype, classIdOf(prototype)]))

/** Throws a `Failure` if an external module cannot be loaded. */
export const createPacker = ({ external = [], hasSetup = false }: PackerOptions = {}): Packer => {
  const references = new ReferenceTable(external)
  const ids = new Map<object, number>()
  const prototypes = new Map<number, object>()
  let externalClasses = references.externalClasses()
  /** The classes that closures or records have had. */
  const met = new Set<object>()
  const given = new Set<string>()

  const remember = (classes: ReadonlyMap<object, number>): void => {
    for (const [prototype, id] of classes) {
      ids.set(prototype, id)
      prototypes.set(id, prototype)
    }
  }

  const inspected = <A>(work: (introspection: Introspection) => A, introspection: Introspection): A => {
    try {
      references.expire()
      return atPath({ value: undefined }, () => work(introspection))
    } catch (thrown) {
      if (!(thrown instanceof PathError)) throw thrown
      // A reader's schema has to travel with no option, so its library is made external when that proves necessary.
      const name = schemaPackageOn(thrown.path, references.externals, introspection)
      if (name === undefined) throw refusalOf(thrown, references.externals, introspection)
      references.addExternal(name)
      externalClasses = references.externalClasses()
      return inspected(work, introspection)
    }
  }

  const inspecting = <A>(work: (introspection: Introspection) => A): A =>
    introspecting((introspection) => inspected(work, introspection))

  const collect = (
    value: unknown,
    known: ReadonlyArray<object>,
    introspection: Introspection,
    earlier: ReadonlyArray<Encoded> = []
  ): readonly [Traversal, OrderedGraph, Environment] => {
    const traversal = new Traversal(references, introspection, (found) =>
      earlier.reduce<Node | undefined>((node, { broadcastNodeOf }) => node ?? broadcastNodeOf(found), undefined)
    )
    traversal.from({ value })
    for (const prototype of known) traversal.from({ value: prototype, className: classNameOf(prototype) })
    const environment = new Environment(traversal, references, introspection, hasSetup)
    for (const [exported, reference] of externalClasses) traversal.addOptional(exported, reference)
    const classes = numbered([...known, ...traversal.classes, ...externalClasses.keys()])
    const files = [...references.externals.modules.keys()]
    const graph = buildGraph(traversal, introspection, { value, files, patches: environment.patches }, classes)
    remember(classes)
    for (const one of [...known, ...traversal.classes]) met.add(one)
    return [traversal, graph, environment]
  }

  const packEach: Packer['packEach'] = (values, meetCopies = []) =>
    inspecting((introspection) => {
      const earlier: Array<Encoded> = []
      const packed = values.map((value, i) => {
        const [traversal, graph, environment] = collect(value, [...met], introspection, earlier)
        const warnings = [
          ...warningsOf(traversal.writes, introspection),
          ...identityWarningsOf(meetCopies[i] ? traversal.searched : [], introspection),
          ...environment.warnings
        ]
        const encoded = encodeWithBroadcasts(graph, earlier)
        const { bytes, broadcasts, broadcastNodeOf } = encoded
        if (broadcasts.length > 0) earlier.push(encoded)
        const stateless = isStateless(traversal, graph, (held) => broadcastNodeOf(held) !== undefined)
        return { bytes, broadcasts, warnings, stateless }
      })
      const isNew = ({ message }: Warning): boolean => given.size < given.add(message).size
      return packed.map((closure) => ({ ...closure, warnings: closure.warnings.filter(isNew) }))
    })

  const idOf = (prototype: object): number | undefined => {
    if (met.has(prototype)) return ids.get(prototype)
    const reference =
      typeof prototype === 'function' ? references.referenceTo(prototype) : references.referenceToPrototype(prototype)
    if (reference === undefined || !references.isPlatform(reference)) {
      inspecting((introspection) => collect(undefined, [prototype], introspection))
    }
    return ids.get(prototype)
  }

  remember(numbered(externalClasses.keys()))
  return { pack: (value) => packEach([value])[0], packEach, classes: { idOf, prototypeOf: (id) => prototypes.get(id) } }
}
