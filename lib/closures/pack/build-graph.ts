import { atPath } from '../capture-path.js'
import { needsNode, type Node, type Patch } from '../graph.js'
import type { Introspection } from '../inspect/introspection.js'
import { sharedVariables } from '../inspect/shared-variables.js'
import type { Variable } from '../inspect/variables.js'
import { bareNode, constructorOwning, ownProperty } from './fields.js'
import { functionNode } from './functions.js'
import type { Entry, Traversal } from './traversal.js'

/** The nodes of a closure, each after those that it refers to as far as cycles allow. The root is last. */
export interface OrderedGraph {
  readonly values: ReadonlyArray<unknown>
  readonly nodes: ReadonlyArray<Node>
  /** It is -1 for a value that has no node. */
  readonly numberOf: (value: unknown) => number
}

const entryOf = (traversal: Traversal, value: unknown): Entry => traversal.entries.get(value) as Entry

/** An object that exists only to have a node. */
const placeholder = (traversal: Traversal, node: Node): object => {
  const value = {}
  traversal.entries.add(value, { whole: true, node, number: undefined, part: undefined })
  return value
}

/** The members of `process` and of its `env` that stay behind are the worker's own. */
const ambientPath = (value: object): ReadonlyArray<string> | undefined =>
  value === process ? [] : value === process.env ? ['env'] : undefined

const addPartialObjects = (traversal: Traversal): void => {
  for (const value of traversal.parts) {
    const entry = entryOf(traversal, value)
    const members = entry.part?.members
    if (entry.whole || members === undefined) continue
    const path = ambientPath(value)
    const ambient = path && bareNode({ kind: 'Reference', reference: ['node:process', ...path] })
    entry.node =
      ambient !== undefined && members.size === 0
        ? ambient
        : traversal.nodes.make(
            { kind: 'Object' },
            {
              prototype: ambient === undefined ? null : placeholder(traversal, ambient),
              keys: [...members.keys()],
              property: (key) => members.get(key as string) ?? {},
              extensible: Object.isExtensible(value)
            }
          )
  }
}

const addClosures = (traversal: Traversal, introspection: Introspection): void => {
  const newCell = ({ value }: Variable): object =>
    placeholder(traversal, { form: { head: { kind: 'Cell' }, parts: 0 }, slots: [value] })
  const cells = new Map<Variable, object>()
  for (const group of sharedVariables(introspection, traversal.variables, traversal.exports)) {
    const cell = newCell(group[0])
    for (const variable of group) cells.set(variable, cell)
  }
  for (const [closure, path] of traversal.closures) {
    const prototype = ownProperty(closure.f, 'prototype')?.value as object
    // A worker compiles a class once, so its code must not depend on which variables this closure shares.
    const refillable =
      traversal.classes.has(closure.f) ||
      (traversal.classes.has(prototype) && constructorOwning(prototype) === closure.f)
    const cellOf = (variable: Variable): object | undefined =>
      cells.get(variable) ?? (refillable ? newCell(variable) : undefined)
    const placement = { home: traversal.homes.get(closure.f), cellOf, refillable }
    entryOf(traversal, closure.f).node = atPath(path, () =>
      functionNode(closure, placement, traversal.nodes, introspection)
    )
  }
}

const addExpectedMembers = (traversal: Traversal): void => {
  for (const [value, members] of traversal.expectedMembers) {
    const entry = entryOf(traversal, value)
    const head = entry.node?.form.head
    if (head?.kind === 'Reference') entry.node = bareNode({ ...head, members: [...members] })
  }
}

const markClass = (traversal: Traversal, prototype: object, classId: number): void => {
  for (const value of [prototype, constructorOwning(prototype)]) {
    const entry = traversal.entries.get(value)
    if (entry?.node === undefined || entry.node.form.head.kind === 'Reference') continue
    entry.node = { ...entry.node, form: { ...entry.node.form, classId } }
  }
}

const ENTERED = -1

const inPostOrder = (traversal: Traversal, root: object): OrderedGraph => {
  const values: Array<unknown> = []
  const nodes: Array<Node> = []
  const stack = [{ value: root as unknown, entry: entryOf(traversal, root), next: 0 }]
  for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
    const node = top.entry.node as Node
    if (top.next === node.slots.length) {
      stack.pop()
      values.push(top.value)
      top.entry.number = nodes.push(node) - 1
      continue
    }
    const value = node.slots[top.next++]
    const entry = needsNode(value) ? entryOf(traversal, value) : undefined
    if (entry === undefined || entry.number !== undefined) continue
    entry.number = ENTERED
    stack.push({ value, entry, next: 0 })
  }
  return { values, nodes, numberOf: (value) => traversal.entries.get(value)?.number ?? -1 }
}

/** A value, and what a worker has to do to its environment first. */
export interface Contents {
  readonly value: unknown
  readonly files?: ReadonlyArray<string>
  readonly patches?: ReadonlyArray<Patch>
}

/** Gives its node to everything that a finished traversal found. The root lists the contents, then each class after its id. */
export const buildGraph = (
  traversal: Traversal,
  introspection: Introspection,
  { value, files = [], patches = [] }: Contents,
  classes: ReadonlyMap<object, number>
): OrderedGraph => {
  addPartialObjects(traversal)
  addClosures(traversal, introspection)
  addExpectedMembers(traversal)
  for (const [prototype, id] of classes) markClass(traversal, prototype, id)
  const modules = files.length === 0 ? undefined : placeholder(traversal, bareNode({ kind: 'Modules', files }))
  const table = [...classes].flatMap(([prototype, id]) => [id, prototype])
  const slots = [value, modules, patches.length === 0 ? undefined : patches, ...table]
  return inPostOrder(traversal, placeholder(traversal, { form: { head: { kind: 'Array' }, parts: 0 }, slots }))
}
