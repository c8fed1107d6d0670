/** Instances of classes: the class by its number, the built-in that it extends by name, and the fields. */
import { Record as RecordOf } from 'immutable'
import { isRecord } from '../support/immutable.js'
import { isInstance, prototypeOf } from '../support/realm.js'
import { gettersLostInCopy, hasStateElsewhere, hidesOwnState } from './copy.js'
import { describe } from '../support/describe.js'
import { check } from './malformed.js'
import type { Classes } from './classes.js'
import { constantFor, constantsOf } from './constants.js'
import { type Assembler, asList, asNumber, asText, type Form, Refusal, rowByRow, stepTo } from './form.js'
import { type Column, Tag } from './layout.js'
import { extraField } from './extra-fields.js'

type Properties = Record<string, unknown>

/** A built-in class whose inner state, its core, can be read and restored. */
interface Base {
  readonly name: string
  readonly prototype: object
  readonly core: (instance: never) => unknown
  readonly restore: (core: unknown) => object
}

const base = (type: { name: string; prototype: object }, core: Base['core'], restore: Base['restore']): Base => ({
  name: type.name,
  prototype: type.prototype,
  core,
  restore
})

const instanceOf =
  (type: new (...args: never) => object) =>
  (core: unknown): object => {
    check(core instanceof type, `an instance lacks its ${type.name}`)
    return core
  }

// An element at the last index makes the array a dictionary, so that its length reserves no memory.
const sparseArray = (length: unknown): object => Object.assign([], { [2 ** 32 - 2]: 0 }, { length: asNumber(length) })

const patternOf = (pattern: RegExp): RegExp => Object.assign(new RegExp(pattern), { lastIndex: pattern.lastIndex })

const nothing = (): undefined => undefined

const root = base(Object, nothing, () => ({}))

const bases: ReadonlyArray<Base> = [
  root,
  base(Array, (array: Column) => array.length, sparseArray),
  base(Map, (map: Map<unknown, unknown>) => new Map(Map.prototype.entries.call(map)), instanceOf(Map)),
  base(Set, (set: Set<unknown>) => new Set(Set.prototype.values.call(set)), instanceOf(Set)),
  base(Date, (date: Date) => new Date(date), instanceOf(Date)),
  base(RegExp, patternOf, instanceOf(RegExp)),
  ...[Error, AggregateError, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError].map((type) =>
    base(type, nothing, () => new Error())
  )
]

/** Whether the instances of this built-in can have fields of their own. */
export const isBase = (prototype: object): boolean => bases.some((candidate) => candidate.prototype === prototype)

/** The built-in under a class, unless some class on the way there has state that cannot be read. */
const baseOf = (prototype: object | null): Base | undefined => {
  if (prototype === null) return root
  const found = bases.find((candidate) => candidate.prototype === prototype)
  if (found !== undefined) return found
  return hidesOwnState(prototype) ? undefined : baseOf(prototypeOf(prototype))
}

const knownBases = new WeakMap<object, Base>()

const privateState = (instance: object): Refusal =>
  new Refusal(`is ${describe(instance)}, whose state is private`, 'Map it to plain data first.')

const readableBase = (instance: object, prototype: object): Base => {
  const found = knownBases.get(prototype) ?? baseOf(prototype)
  if (found === undefined || (found === root && hasStateElsewhere(instance))) throw privateState(instance)
  knownBases.set(prototype, found)
  return found
}

const unknownClass = (instance: object): Refusal =>
  new Refusal(
    `is ${describe(instance).replace(/^an object$/, 'an instance of (anonymous)')}, a class that is not known where the record is read`,
    'Map it to plain data first or, for an object file, name the class in the classes option.'
  )

const prototypeNumbered = (id: unknown, classes: Classes): object => {
  const prototype = classes.prototypeOf(asNumber(id))
  check(prototype !== undefined, 'an instance has an unknown class')
  return prototype
}

const isEnumerable = (object: object, name: string): boolean => Object.prototype.propertyIsEnumerable.call(object, name)

/** The own fields of an instance, and those of them that are not enumerable. */
export interface OwnFields {
  readonly names: ReadonlyArray<string>
  readonly hidden: ReadonlyArray<string>
  /** The class, where the instance names it in an own field `constructor`, as those of decimal.js and big.js do. */
  readonly ownClass?: object
}

/** Node marks some of its errors with a symbol and a `toString`, which say nothing that their fields do not. */
const isNodeMark = (symbol: symbol): boolean => symbol.description === 'kIsNodeError'

/** The name of the own field that is not stored as one, if there is any. */
const impliedField = (instance: object): string | undefined => {
  const symbols = Object.getOwnPropertySymbols(instance)
  const extra = symbols.find((symbol) => !isNodeMark(symbol))
  if (extra !== undefined) throw extraField(extra)
  if (symbols.length > 0) return 'toString'
  return Array.isArray(instance) ? 'length' : isInstance(instance, RegExp) ? 'lastIndex' : undefined
}

const ownClassOf = (instance: object): object | undefined => {
  const value: unknown = Object.hasOwn(instance, 'constructor') ? instance.constructor : undefined
  return typeof value === 'function' && Object.prototype.isPrototypeOf.call(value.prototype ?? {}, instance)
    ? value
    : undefined
}

/** Refuses an instance that has a field named by a symbol. */
export const ownFields = (instance: object): OwnFields => {
  const implied = impliedField(instance)
  const all = Object.getOwnPropertyNames(instance)
  const ownClass = ownClassOf(instance)
  if (all.length === Object.keys(instance).length) return { names: all, hidden: [], ownClass }
  const names = all.filter((name) => name !== implied)
  return { names, hidden: names.filter((name) => !isEnumerable(instance, name)), ownClass }
}

const chainFrom = (prototype: object | null): ReadonlyArray<object> =>
  prototype === null ? [] : [prototype, ...chainFrom(prototypeOf(prototype))]

/**
 * Several classes can share one prototype, each with its own settings, and those have numbers. A class that a
 * prototype of the instance names is stored as the place of that prototype in the chain, in a list.
 */
const ownClassId = (instance: object, ownClass: object, classes: Classes): number | readonly [number] => {
  const place = chainFrom(prototypeOf(instance)).findIndex(({ constructor }) => constructor === ownClass)
  const id = place < 0 ? classes.idOf(ownClass) : ([place] as const)
  if (id === undefined) throw unknownClass(instance)
  return id
}

const ownClassFrom = (id: unknown, prototype: object, classes: Classes): unknown =>
  Array.isArray(id) ? chainFrom(prototype).at(asNumber(id[0]))?.constructor : prototypeNumbered(id, classes)

/** How the instances with this one's class and fields are split into columns. */
export const instanceForm = (instance: object, { names, hidden, ownClass }: OwnFields, classes: Classes): Form => {
  const prototype = prototypeOf(instance) as object
  const { name, core, prototype: builtin } = readableBase(instance, prototype)
  const id = prototype === builtin ? null : classes.idOf(prototype)
  if (id === undefined) throw unknownClass(instance)
  const marked = names.map((field) => (hidden.includes(field) ? '-' : '+') + field)
  const isInHeader = (field: string): boolean => field === 'constructor' && ownClass !== undefined
  const getters = builtin === root.prototype && names.length === 0 ? gettersLostInCopy(prototype) : []
  // An ordinary instance has no core. If it is a constant of its class, its name takes that place.
  const coresOf = (all: Column): Column => {
    const hiding = getters.length > 0 ? all.find((one) => hasStateElsewhere(one as object, getters)) : undefined
    if (hiding !== undefined) throw privateState(hiding as object)
    const constants = builtin === root.prototype ? constantsOf(prototype) : undefined
    return constants?.size ? all.map((one) => constants.get(one)) : all.map((one) => core(one as never))
  }
  return {
    tag: Tag.Instance,
    header: [id, name, marked, ...(ownClass === undefined ? [] : [ownClassId(instance, ownClass, classes)])],
    steps: ['', ...names.map(stepTo)],
    split: (all) => [
      coresOf(all),
      ...names.map((field) => all.map((one) => (isInHeader(field) ? undefined : (one as Properties)[field])))
    ]
  }
}

/** Whether assigning to a name makes an own field: no setter and no read-only field of the class is in the way. */
const assignsOwnField = (prototype: object | null, name: string): boolean => {
  if (prototype === null) return true
  const inherited = Object.getOwnPropertyDescriptor(prototype, name)
  return inherited === undefined ? assignsOwnField(prototypeOf(prototype), name) : inherited.writable === true
}

/** The inverse of `instanceForm`. No constructor of the user's runs. */
export const instanceAssembler: Assembler = (header, classes) => {
  const [id, baseName, marked, classId] = asList(header)
  const found = bases.find(({ name }) => name === baseName)
  check(found !== undefined, 'an instance extends an unknown class')
  const prototype = id === null ? found.prototype : prototypeNumbered(id, classes)
  const ownClass = classId === undefined ? undefined : ownClassFrom(classId, prototype, classes)
  const fields = asList(marked).map((field) => {
    const name = asText(field).slice(1)
    const enumerable = asText(field).startsWith('+')
    return {
      name,
      enumerable,
      assignable: enumerable && assignsOwnField(prototype, name),
      constant: name === 'constructor' ? ownClass : undefined
    }
  })
  // A newer V8 gives an error a `stack` that is an accessor. Assigning to it keeps it one.
  const isError = found.prototype === Error.prototype || found.prototype instanceof Error
  const keepsStack = isError && asList(marked)[0] === '-stack'
  if (keepsStack) fields[0].assignable = true
  return rowByRow(1 + fields.length, (row) => {
    const instance = (
      found === root ? Object.create(prototype) : Object.setPrototypeOf(found.restore(row[0]), prototype)
    ) as Properties
    if (isError && !keepsStack) delete instance.stack
    fields.forEach(({ name, enumerable, assignable, constant }, i) => {
      const value = constant ?? row[i + 1]
      if (assignable) instance[name] = value
      else Object.defineProperty(instance, name, { value, enumerable, writable: true, configurable: true })
    })
    return found === root && typeof row[0] === 'string' ? constantFor(instance, row[0]) : instance
  })
}

/** The prototype that `Record(defaults)` made, under any subclasses. */
const factoryPrototype = (prototype: object): object => {
  const parent = prototypeOf(prototype) as object
  return prototypeOf(parent) === Object.prototype ? prototype : factoryPrototype(parent)
}

const isRecordInternal = (name: string): boolean => name === '_values' || name.startsWith('__')

/** An immutable `Record` whose factory is not known to the reader is rebuilt from its name and its defaults. */
export const recordForm = (instance: object, own: OwnFields, classes: Classes): Form => {
  const extra = own.names.find((name) => !isRecordInternal(name))
  if (extra !== undefined) throw extraField(extra)
  const record = instance as RecordOf<Properties>
  const prototype = prototypeOf(record) as object
  const id = classes.idOf(prototype)
  if (id === undefined && prototype !== factoryPrototype(prototype)) throw unknownClass(record)
  const names = [...record].map(([name]) => name)
  const defaults = record.clear()
  return {
    tag: Tag.Record,
    header: [names, id ?? [RecordOf.getDescriptiveName(record), names.map((name) => defaults.get(name))]],
    steps: names.map(stepTo),
    split: (records) => names.map((name) => records.map((one) => (one as RecordOf<Properties>).get(name)))
  }
}

/** The inverse of `recordForm`. */
export const recordAssembler: Assembler = (header, classes) => {
  const [fields, type] = asList(header)
  const names = asList(fields).map(asText)
  const named = (row: Column): Properties => Object.fromEntries(names.map((name, i) => [name, row[i]]))
  if (Array.isArray(type)) {
    const rebuilt = RecordOf(named(asList(type[1])), asText(type[0]))
    return rowByRow(names.length, (row) => rebuilt(named(row)))
  }
  const prototype = prototypeNumbered(type, classes)
  check(isRecord(prototype), 'a Record has the class of something else')
  const factory = factoryPrototype(prototype).constructor as RecordOf.Factory<Properties>
  return rowByRow(names.length, (row) => Object.setPrototypeOf(factory(named(row)), prototype))
}
