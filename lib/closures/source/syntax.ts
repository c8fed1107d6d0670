import { type AnyNode, type Function as FunctionNode, type Options, parse as parseScript } from 'acorn'

/** A piece of source text, and what takes its place. */
export interface Edit {
  readonly start: number
  readonly end: number
  readonly text: string
}

/** Every node of a tree, in source order, with its parent. */
export type Parents = ReadonlyMap<AnyNode, AnyNode | undefined>

/** Parses text that was cut out of its surroundings, and so may mention what only those allow. */
export const parse = (text: string, options: Partial<Options> = {}): AnyNode | undefined => {
  try {
    return parseScript(text, {
      ecmaVersion: 'latest',
      ranges: true,
      allowSuperOutsideMethod: true,
      allowImportExportEverywhere: true,
      checkPrivateFields: false,
      ...options
    })
  } catch (thrown) {
    if (thrown instanceof SyntaxError) return undefined
    throw thrown
  }
}

const functionIn = (text: string): FunctionNode | undefined => {
  const program = parse(text)
  const statement = program?.type === 'Program' ? program.body[0] : undefined
  const expression = statement?.type === 'ExpressionStatement' ? statement.expression : undefined
  const method = expression?.type === 'ObjectExpression' ? expression.properties[0] : undefined
  const node = method?.type === 'Property' ? method.value : expression
  return node?.type === 'FunctionExpression' || node?.type === 'ArrowFunctionExpression' ? node : undefined
}

/** The text of a function or of a method. A class and a native function give nothing. */
export const parseFunction = (source: string): FunctionNode | undefined =>
  functionIn(`(${source})`) ?? functionIn(`({${source}})`)

const isSyntax = (value: unknown): value is AnyNode =>
  typeof value === 'object' && value !== null && 'type' in value && 'start' in value

/** Every node under `root`, with its parent. */
export const parentsIn = (root: AnyNode): Parents => {
  const parents = new Map<AnyNode, AnyNode | undefined>()
  const visit = (node: AnyNode, parent: AnyNode | undefined): void => {
    parents.set(node, parent)
    for (const child of Object.values(node) as ReadonlyArray<unknown>) {
      if (isSyntax(child)) visit(child, node)
      else if (Array.isArray(child)) for (const item of child) if (isSyntax(item)) visit(item, node)
    }
  }
  visit(root, undefined)
  return parents
}

/** The nodes around a node, innermost first. */
export const ancestorsOf = (node: AnyNode, parents: Parents): ReadonlyArray<AnyNode> => {
  const ancestors: Array<AnyNode> = []
  for (let at = parents.get(node); at !== undefined; at = parents.get(at)) ancestors.push(at)
  return ancestors
}

/** The function, field or static block that gives `this` and `super` their meaning at a node. */
export const receiverScopeOf = (node: AnyNode, parents: Parents): AnyNode | undefined =>
  ancestorsOf(node, parents).find(
    (at) =>
      at.type === 'FunctionExpression' ||
      at.type === 'FunctionDeclaration' ||
      at.type === 'StaticBlock' ||
      (at.type === 'PropertyDefinition' && node.start >= at.key.end)
  )

/** The text from `start` to `end`, with edits that do not overlap. */
export const applyEdits = (text: string, start: number, end: number, edits: ReadonlyArray<Edit>): string => {
  let result = ''
  let at = start
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(at, edit.start) + edit.text
    at = edit.end
  }
  return result + text.slice(at, end)
}
