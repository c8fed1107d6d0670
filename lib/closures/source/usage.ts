import type { AnyNode, MemberExpression, ObjectPattern } from 'acorn'
import { comparesItsArgument, comparesVariable, isCompared, isSearched } from './comparisons.js'
import { ancestorsOf, type Parents } from './syntax.js'

/** What a function does with a value. */
export interface Usage {
  /** It is passed on, or used in some other way that needs all of it. */
  whole: boolean
  /** The variable or the property that holds it is assigned to. */
  assigned: boolean
  /** A property of it is deleted, or assigned to under a computed name. */
  changed: boolean
  /** It, or a member that the text does not name, is an operand of `===` or its like. */
  compared: boolean
  /** It is called as `some` is in `list.some((one) => one === sought)`. */
  comparesElements: boolean
  /** The first argument of each call of it, where that is a string literal. */
  readonly calls: Array<string | undefined>
  readonly members: Map<string, Usage>
}

/** A fresh usage, for `noteUse` to add to. */
export const unused = (): Usage => ({
  whole: false,
  assigned: false,
  changed: false,
  compared: false,
  comparesElements: false,
  calls: [],
  members: new Map()
})

/** The usage of a value that is needed entirely. It is compared by identity. */
export const WHOLE: Usage = { ...unused(), whole: true }

/** The usage of a member, which is added if it is new. */
const memberOf = (usage: Usage, key: string): Usage => {
  const member = usage.members.get(key) ?? unused()
  usage.members.set(key, member)
  return member
}

const stringIn = (node: AnyNode | undefined): string | undefined =>
  node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined

const keyOf = (key: MemberExpression['property'], computed: boolean): string | undefined =>
  key.type === 'Identifier' && !computed ? key.name : stringIn(key)

const isAssigned = (node: AnyNode, parents: Parents): boolean => {
  const parent = parents.get(node)
  switch (parent?.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node
    case 'UpdateExpression':
    case 'ArrayPattern':
    case 'RestElement':
      return true
    case 'Property':
      return parent.value === node && parents.get(parent)?.type === 'ObjectPattern'
    default:
      return false
  }
}

const isDeleted = (node: AnyNode, parents: Parents): boolean => {
  const parent = parents.get(node)
  return parent?.type === 'UnaryExpression' && parent.operator === 'delete'
}

const noteDestructuring = (usage: Usage, pattern: ObjectPattern, parents: Parents): void => {
  for (const property of pattern.properties) {
    const key = property.type === 'Property' ? keyOf(property.key, property.computed) : undefined
    const used = key === undefined ? usage : memberOf(usage, key)
    used.whole = true
    used.compared ||=
      property.type === 'Property' &&
      comparesVariable(property.value, ancestorsOf(pattern, parents).at(-1) ?? pattern, parents)
  }
}

const noteMember = (usage: Usage, member: MemberExpression, parents: Parents): void => {
  const key = keyOf(member.property, member.computed)
  if (key !== undefined && !isDeleted(member, parents)) {
    noteUse(memberOf(usage, key), member, parents)
    const call = parents.get(member)
    usage.compared ||= call?.type === 'CallExpression' && call.callee === member && isCompared(call, parents)
    return
  }
  const deeper = unused()
  noteUse(deeper, member, parents)
  usage.whole = true
  usage.compared ||= deeper.compared
  usage.changed ||= isDeleted(member, parents) || writes(deeper)
}

const writes = (usage: Usage): boolean => usage.assigned || usage.changed || [...usage.members.values()].some(writes)

/** Adds to `usage` what the code around `node` does with its value. */
export const noteUse = (usage: Usage, node: AnyNode, parents: Parents): void => {
  const parent = parents.get(node)
  if (parent?.type === 'ChainExpression') {
    noteUse(usage, parent, parents)
    return
  }
  if (parent?.type === 'MemberExpression' && parent.object === node) {
    noteMember(usage, parent, parents)
    return
  }
  if (parent?.type === 'VariableDeclarator' && parent.init === node && parent.id.type === 'ObjectPattern') {
    noteDestructuring(usage, parent.id, parents)
    return
  }
  usage.whole = true
  usage.assigned ||= isAssigned(node, parents)
  usage.compared ||= isCompared(node, parents) || isSearched(node, parents)
  if (parent?.type === 'CallExpression' && parent.callee === node) {
    usage.calls.push(stringIn(parent.arguments.at(0)))
    usage.comparesElements ||= comparesItsArgument(parent.arguments.at(0), parents)
  }
  if (parent?.type === 'TaggedTemplateExpression' && parent.tag === node) usage.calls.push(undefined)
}
