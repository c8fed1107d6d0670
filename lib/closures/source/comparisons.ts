/** The places in a function's text where a value may be told from its copy. */
import type { AnyNode } from 'acorn'
import { type Parents, parentsIn } from './syntax.js'

const isConstant = (node: AnyNode): boolean =>
  node.type === 'Literal' ||
  node.type === 'UnaryExpression' ||
  (node.type === 'Identifier' && node.name === 'undefined')

/** Whether a node is an operand of `===` or its like, of `Object.is` or of a `case`. */
export const isCompared = (node: AnyNode, parents: Parents): boolean => {
  const parent = parents.get(node)
  if (parent?.type === 'BinaryExpression') {
    return /^[=!]==?$/.test(parent.operator) && ![parent.left, parent.right].some(isConstant)
  }
  if (parent?.type === 'CallExpression' && parent.callee.type === 'MemberExpression') {
    return (
      parent.callee !== node && parent.callee.property.type === 'Identifier' && parent.callee.property.name === 'is'
    )
  }
  return parent?.type === 'SwitchCase' && parent.test === node
}

/** Whether a variable of this name is compared anywhere under a node. */
export const comparesVariable = (id: AnyNode | undefined, within: AnyNode, parents: Parents): boolean =>
  id?.type === 'Identifier' &&
  [...parentsIn(within).keys()].some(
    (node) => node.type === 'Identifier' && node.name === id.name && isCompared(node, parents)
  )

/** As in `(one) => one === sought`. */
export const comparesItsArgument = (callback: AnyNode | undefined, parents: Parents): boolean =>
  callback !== undefined && 'params' in callback && comparesVariable(callback.params.at(0), callback, parents)

/** As in `[one].includes(x)`, `new Set(all)`, or a loop that compares each. */
export const isSearched = (node: AnyNode, parents: Parents): boolean => {
  const parent = parents.get(node)
  if (parent?.type === 'ArrayExpression')
    return parents.get(parent)?.type === 'MemberExpression' || isSearched(parent, parents)
  if (parent?.type === 'NewExpression')
    return parent.callee.type === 'Identifier' && /(Set|Map)$/.test(parent.callee.name)
  if (parent?.type !== 'ForOfStatement' || parent.left.type !== 'VariableDeclaration') return false
  return comparesVariable(parent.left.declarations[0].id, parent, parents)
}
