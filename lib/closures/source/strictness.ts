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

interface Position {
  readonly line: number
  readonly column: number
}

/** Tells for each place in a script whether it is in strict mode. Lines and columns count from 0. */
export const strictnessIn = (script: string): ((line: number, column: number) => boolean) => {
  const program = parse(script, { allowReturnOutsideFunction: true, locations: true })
  // What is no script is a module.
  if (program === undefined || isStrictScope(program)) return () => true
  const ranges = [...parentsIn(program).keys()].flatMap((node) => (isStrictScope(node) ? (node.loc ?? []) : []))
  return (line, column) => {
    const side = (at: Position): number => at.line - 1 - line || at.column - column
    return ranges.some(({ start, end }) => side(start) <= 0 && side(end) > 0)
  }
}
