import type { AnyNode } from 'acorn'
import { ancestorsOf, type Parents, parentsIn, parse, receiverScopeOf } from './syntax.js'

const isFunction = (node: AnyNode | undefined): boolean => node?.type.includes('Function') ?? false

const isStrictScope = (node: AnyNode): boolean => {
  if (node.type === 'ClassBody' || (node.type === 'Program' && node.sourceType === 'module')) return true
  const statements = node.type === 'Program' || node.type === 'BlockStatement' ? node.body : []
  return statements.some((statement) => 'directive' in statement && statement.directive === 'use strict')
}

/** Whether sloppy mode could give another result: through `arguments`, a missing `this`, or a function in a block. */
export const isModeSensitive = (root: AnyNode, own: AnyNode | undefined, parents: Parents): boolean =>
  [...parents].some(([node, parent]) => {
    const isSensitive =
      (node.type === 'Identifier' && node.name === 'arguments') ||
      (node.type === 'ThisExpression' && receiverScopeOf(node, parents) !== own) ||
      (node.type === 'FunctionDeclaration' && !isFunction(parents.get(parent ?? root)))
    return isSensitive && !ancestorsOf(node, parents).some(isStrictScope)
  })

/** Whether a place in a script is in strict mode. Lines and columns count from 0. */
export const isStrictAt = (script: string, line: number, column: number): boolean => {
  const program = parse(script, { allowReturnOutsideFunction: true, locations: true })
  // What is no script is a module.
  if (program === undefined) return true
  const side = (at: { readonly line: number; readonly column: number }): number =>
    at.line - 1 - line || at.column - column
  return [...parentsIn(program).keys()].some(
    (node) =>
      isStrictScope(node) && (node === program || (!!node.loc && side(node.loc.start) <= 0 && side(node.loc.end) > 0))
  )
}
