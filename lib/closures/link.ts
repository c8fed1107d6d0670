import { bareNode, ownProperty } from './fields.js'
import { functionNode } from './functions.js'
import { needsNode, type Node } from './graph.js'
import { constructorOwning } from './objects.js'
import { sharedVariables } from './sharing.js'
import { at } from './trail.js'
import type { Introspection, Variable } from './variables.js'
import type { Need, Walk } from './walk.js'

/** The nodes of a packed, each after those that it refers to as far as cycles allow. The root is last. */
export interface Linked {
  readonly values: ReadonlyArray<unknown>
  readonly nodes: ReadonlyArray<Node>
  readonly numberOf: (value: unknown) => number
}

const needOf = (walk: Walk, value: unknown): Need => walk.needs.get(value) as Need

/** An object that exists only to have a node. */
const standIn = (walk: Walk, node: Node): object => {
  const value = {}
  walk.needs.add(value, { whole: true, node, number: undefined, part: undefined })
  return value
}

/** The members of `process` and of its `env` that stay behind are the worker's own. */
const ambientPath = (value: object): ReadonlyArray<string> | undefined =>
  value === process ? [] : value === process.env ? ['env'] : undefined

const linkParts = (walk: Walk): void => {
  for (const value of walk.parts) {
    const need = needOf(walk, value)
    const members = need.part?.members
    if (need.whole || members === undefined) continue
    const path = ambientPath(value)
    const ambient = path && bareNode({ kind: 'Reference', reference: ['node:process', ...path] })
    need.node =
      ambient !== undefined && members.size === 0
        ? ambient
        : walk.nodes.make(
            { kind: 'Object' },
            {
              prototype: ambient === undefined ? null : standIn(walk, ambient),
              keys: [...members.keys()],
              property: (key) => members.get(key as string) ?? {},
              extensible: Object.isExtensible(value)
            }
          )
  }
}

const linkClosures = (walk: Walk, introspection: Introspection): void => {
  const newCell = ({ value }: Variable): object =>
    standIn(walk, { form: { head: { kind: 'Cell' }, parts: 0 }, slots: [value] })
  const cells = new Map<Variable, object>()
  for (const group of sharedVariables(introspection, walk.variables, walk.exports)) {
    const cell = newCell(group[0])
    for (const variable of group) cells.set(variable, cell)
  }
  for (const [closure, trail] of walk.closures) {
    const prototype = ownProperty(closure.f, 'prototype')?.value as object
    // A worker compiles a class once, so its code must not depend on which variables this packed shares.
    const refillable = walk.prototypes.has(prototype) && constructorOwning(prototype) === closure.f
    const cellOf = (variable: Variable): object | undefined =>
      cells.get(variable) ?? (refillable ? newCell(variable) : undefined)
    const placement = { home: walk.homes.get(closure.f), cellOf, refillable }
    needOf(walk, closure.f).node = at(trail, () => functionNode(closure, placement, walk.nodes, introspection))
  }
}

const markClass = (walk: Walk, prototype: object, classId: number): void => {
  for (const value of [prototype, constructorOwning(prototype)]) {
    const need = walk.needs.get(value)
    if (need?.node === undefined || need.node.form.head.kind === 'Reference') continue
    need.node = { ...need.node, form: { ...need.node.form, classId } }
  }
}

const ENTERED = -1

const inPostOrder = (walk: Walk, root: object): Linked => {
  const values: Array<unknown> = []
  const nodes: Array<Node> = []
  const stack = [{ value: root as unknown, need: needOf(walk, root), next: 0 }]
  for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
    const node = top.need.node as Node
    if (top.next === node.slots.length) {
      stack.pop()
      values.push(top.value)
      top.need.number = nodes.push(node) - 1
      continue
    }
    const value = node.slots[top.next++]
    const need = needsNode(value) ? needOf(walk, value) : undefined
    if (need === undefined || need.number !== undefined) continue
    need.number = ENTERED
    stack.push({ value, need, next: 0 })
  }
  return { values, nodes, numberOf: (value) => needOf(walk, value).number as number }
}

/** Gives its node to everything that a finished walk found. The root lists `value`, then each class after its id. */
export const link = (
  walk: Walk,
  introspection: Introspection,
  value: unknown,
  classes: ReadonlyMap<object, number>
): Linked => {
  linkParts(walk)
  linkClosures(walk, introspection)
  for (const [prototype, id] of classes) markClass(walk, prototype, id)
  const slots = [value, ...[...classes].flatMap(([prototype, id]) => [id, prototype])]
  return inPostOrder(walk, standIn(walk, { form: { head: { kind: 'Array' }, parts: 0 }, slots }))
}
