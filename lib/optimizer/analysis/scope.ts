/** The variables of a function that is being read, and what its text says of them. */
import type { AnyNode, Function as FunctionNode, Pattern } from 'acorn'
import { ancestorsOf, parentsIn, parseFunction } from '../../closures/source/syntax.js'
import { isNative, sourceOf } from '../../support/source.js'
import type { Value } from './value.js'

export interface Syntax {
  readonly root: FunctionNode
  /** Names whose value at a point of the text cannot be told from the text before it. */
  readonly untracked: ReadonlySet<string>
  /** The `var`s of each function. */
  readonly hoisted: ReadonlyMap<AnyNode, ReadonlyArray<string>>
}

export interface Variable {
  value: Value
  readonly isTracked: boolean
}

export interface Scope {
  readonly variables: Map<string, Variable>
  readonly parent?: Scope
  /** The function whose text this is. It has the variables that no scope has. */
  readonly owner: object
  readonly syntax: Syntax
}

export const inner = (parent: Scope): Scope => ({ ...parent, variables: new Map(), parent })

export const variableIn = (scope: Scope | undefined, name: string): Variable | undefined =>
  scope === undefined ? undefined : (scope.variables.get(name) ?? variableIn(scope.parent, name))

export const namesIn = (pattern: Pattern | AnyNode | null): ReadonlyArray<string> => {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name]
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) => namesIn(property.type === 'Property' ? property.value : property))
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn)
    case 'RestElement':
      return namesIn(pattern.argument)
    case 'AssignmentPattern':
      return namesIn(pattern.left)
    default:
      return []
  }
}

const isFunction = ({ type }: AnyNode): boolean => /Function(Expression|Declaration)$/.test(type)

/** What runs its parts in an order that the reader does not follow. */
const isIrregular = ({ type }: AnyNode): boolean => /^(For|While|DoWhile|Switch|Try|Labeled|Chain)/.test(type)

const targetOf = (node: AnyNode): AnyNode | null => {
  if (node.type === 'AssignmentExpression' || node.type === 'ForInStatement' || node.type === 'ForOfStatement')
    return node.left
  return node.type === 'UpdateExpression' ? node.argument : null
}

const syntaxOfTree = (root: FunctionNode): Syntax | undefined => {
  const parents = parentsIn(root as AnyNode)
  const functionOf = (node: AnyNode): AnyNode => ancestorsOf(node, parents).find(isFunction) ?? node
  const untracked = new Set<string>()
  const hoisted = new Map<AnyNode, Array<string>>()
  const assigned = new Set<string>()
  const users = new Map<string, Set<AnyNode>>()
  for (const [node, parent] of parents) {
    if (node.type === 'WithStatement' || /^(Class|Super)/.test(node.type)) return undefined
    if (node.type === 'FunctionDeclaration' && !isFunction(parents.get(parent as AnyNode) ?? node)) return undefined
    if (node.type === 'Identifier') {
      if (node.name === 'eval') return undefined
      const isProperty = parent?.type === 'MemberExpression' && !parent.computed && parent.property === node
      if (!isProperty) users.set(node.name, (users.get(node.name) ?? new Set<AnyNode>()).add(functionOf(node)))
    }
    const isVar = node.type === 'VariableDeclaration' && node.kind === 'var'
    const names = isVar ? node.declarations.flatMap(({ id }) => namesIn(id)) : namesIn(targetOf(node))
    if (names.length === 0) continue
    const around = [node, ...ancestorsOf(node, parents)]
    const own = around.slice(0, around.findIndex(isFunction))
    const others = hoisted.get(functionOf(node)) ?? []
    const parameters = (functionOf(node) as FunctionNode).params.flatMap(namesIn)
    for (const name of names) {
      // A `var` at the top of its function that nothing else sets is as good as a constant.
      if (!isVar || own.length > 2 || others.includes(name) || parameters.includes(name)) assigned.add(name)
      if (own.some(isIrregular)) untracked.add(name)
    }
    if (isVar) hoisted.set(functionOf(node), [...others, ...names])
  }
  for (const name of assigned) if ((users.get(name)?.size ?? 0) > 1) untracked.add(name)
  return { root, untracked, hoisted }
}

const LONGEST_SOURCE = 20_000
const MOST_REMEMBERED = 4096

const syntaxes = new Map<string, Syntax | undefined>()

/** Nothing, for a function that has no text, or whose variables the text does not fix. */
export const syntaxOf = (f: object): Syntax | undefined => {
  const source = sourceOf(f)
  if (source.length > LONGEST_SOURCE || isNative(f)) return undefined
  if (!syntaxes.has(source)) {
    if (syntaxes.size === MOST_REMEMBERED) syntaxes.clear()
    const root = parseFunction(source)
    syntaxes.set(source, root && syntaxOfTree(root))
  }
  return syntaxes.get(source)
}
