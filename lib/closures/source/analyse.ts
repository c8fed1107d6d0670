import type { AnyNode, ClassExpression, Expression, Function as FunctionNode, Identifier, Program } from 'acorn'
import { analyze } from 'eslint-scope'
import { METHOD } from '../unpack/compile.js'
import { Unserializable } from '../unserializable.js'
import { bareClass, outerPrivateName, privateNameOf, renamedMethod } from './classes.js'
import { isComputedOnDemand } from './on-demand.js'
import { isModeSensitive } from './strictness.js'
import { applyEdits, type Edit, type Parents, parentsIn, parse, receiverScopeOf } from './syntax.js'
import { sourceOf } from '../../support/source.js'
import { noteUse, unused, type Usage } from './usage.js'

/** How a variable is written in the source that is sent. */
export interface Binding {
  readonly name: string
  /** It lives in the property `value` of an object, so that several functions can share it. */
  readonly inCell: boolean
}

/** What the text of a function tells. */
export interface Analysis {
  readonly kind: 'arrow' | 'function' | 'method' | 'class'
  /** The name in the text, by which the body may refer to the function. */
  readonly name?: string
  /** The variables that it does not declare. An arrow function can have `this` and `arguments` among them. */
  readonly free: ReadonlyMap<string, Usage>
  /** Whether it only fills in this variable, as a cache. */
  readonly caches?: (name: string) => boolean
  /** What it does with the `this` that it is called with. */
  readonly receiver?: Usage
  readonly usesSuper?: boolean
  /** A private name of the class around it. */
  readonly privateName?: string
  /** A private member that a class gives to its instances. */
  readonly instancePrivateName?: string
  /** For a class, the source of the methods that are compiled with it. */
  readonly members: ReadonlyArray<string>
  /** `either` if strict mode could only turn a mistake into an error, and `unknown` if it could change a result. */
  readonly mode: 'sloppy' | 'either' | 'unknown'
  /** An expression for the function, or for an object that has it as `METHOD`. */
  readonly render: (bindings: ReadonlyMap<string, Binding>) => string
}

interface Parsed {
  readonly text: string
  readonly program: Program
  readonly root: Expression
  readonly sloppy: boolean
}

const parseExpression = (source: string): Parsed | undefined => {
  for (const prologue of ["'use strict';", '']) {
    const text = `${prologue}(${source})`
    const program = parse(text) as Program | undefined
    const last = program?.body.at(-1)
    if (program && last?.type === 'ExpressionStatement')
      return { text, program, root: last.expression, sloppy: prologue === '' }
  }
  return undefined
}

const parseOrRefuse = (source: string): Parsed => {
  const parsed = parseExpression(source)
  if (parsed === undefined) throw new Unserializable('a function whose source does not stand on its own')
  return parsed
}

const isBuiltIn = (source: Expression): boolean => source.type === 'Literal' && String(source.value).startsWith('node:')

const refuseUnportable = (node: AnyNode): void => {
  if (node.type === 'WithStatement') throw new Unserializable('a function with a with statement')
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'eval') {
    throw new Unserializable('a function that calls eval')
  }
  if (node.type === 'MetaProperty' && node.meta.name === 'import') {
    throw new Unserializable(
      'a function that reads import.meta',
      'Copy what it needs to a constant outside the function.'
    )
  }
  if (node.type === 'ImportExpression' && !isBuiltIn(node.source)) {
    throw new Unserializable(
      'a function that calls import()',
      'Import at the top of the file, or use Closure.fromModule.'
    )
  }
}

const freeIdentifiers = ({ program }: Parsed): ReadonlyArray<Identifier> => {
  const scopes = analyze(program as Parameters<typeof analyze>[0], {
    ecmaVersion: 2026,
    optimistic: true,
    fallback: 'iteration'
  })
  // A name with a default in a pattern is listed twice.
  return [...new Set(scopes.globalScope?.through.map(({ identifier }) => identifier as Identifier))]
}

const rebind = (node: AnyNode, original: string, { name, inCell }: Binding, parents: Parents): Edit => {
  const parent = parents.get(node)
  const holder = parent?.type === 'AssignmentPattern' && parent.left === node ? parents.get(parent) : parent
  const isCalled =
    (parent?.type === 'CallExpression' && parent.callee === node) ||
    (parent?.type === 'TaggedTemplateExpression' && parent.tag === node)
  const key = holder?.type === 'Property' && holder.shorthand ? `${original}: ` : ''
  // `read()` keeps the cell from becoming `this`. A leading bracket would join the statement to the one before it.
  return { start: node.start, end: node.end, text: key + name + (inCell ? (isCalled ? '.read()' : '.value') : '') }
}

/** Analyses an anonymous function or class, or an object with one method. `own` is what binds the function's `this`. */
const analyseParsed = (parsed: Parsed, kind: Analysis['kind'], own: AnyNode | undefined): Analysis => {
  const { text, root } = parsed
  const parents = parentsIn(root)
  const nodes = [...parents.keys()]
  nodes.forEach(refuseUnportable)
  const ours = (type: string): ReadonlyArray<AnyNode> =>
    nodes.filter((node) => node.type === type && receiverScopeOf(node, parents) === own)
  const mentions = [
    ...freeIdentifiers(parsed).map((node) => ({ node, name: node.name })),
    ...(own === undefined ? ours('ThisExpression').map((node) => ({ node, name: 'this' })) : [])
  ]
  const free = new Map(mentions.map(({ name }) => [name, unused()]))
  for (const { node, name } of mentions) noteUse(free.get(name) as Usage, node, parents)
  const receiver = own === undefined || ours('ThisExpression').length === 0 ? undefined : unused()
  if (receiver !== undefined) for (const node of ours('ThisExpression')) noteUse(receiver, node, parents)
  return {
    kind,
    free,
    caches: (variable) =>
      isComputedOnDemand(
        own ?? root,
        mentions.flatMap(({ node, name }) => (name === variable ? [node] : [])),
        parents
      ),
    receiver,
    usesSuper: ours('Super').length > 0,
    privateName: outerPrivateName(root, parents),
    members: [],
    mode: parsed.sloppy ? 'sloppy' : kind !== 'class' && isModeSensitive(root, own, parents) ? 'unknown' : 'either',
    render: (bindings) =>
      applyEdits(
        text,
        root.start,
        root.end,
        mentions.flatMap(({ node, name }) => {
          const binding = bindings.get(name)
          return binding === undefined ? [] : [rebind(node, name, binding, parents)]
        })
      )
  }
}

const analyseClass = (text: string, root: ClassExpression): Analysis => {
  const bare = bareClass(text, root, parentsIn(root))
  const hidden = root.body.body.flatMap((element) =>
    'static' in element && element.static ? [] : (privateNameOf(element) ?? [])
  )
  return {
    ...analyseParsed(parseOrRefuse(bare.text), 'class', undefined),
    name: root.id?.name,
    members: bare.members,
    instancePrivateName: hidden.length === 0 ? undefined : `#${hidden[0]}`
  }
}

const onlyMethodOf = (root: Expression | undefined): FunctionNode | undefined => {
  const property = root?.type === 'ObjectExpression' ? root.properties[0] : undefined
  return property?.type === 'Property' && property.value.type === 'FunctionExpression' ? property.value : undefined
}

const analyseMethod = (source: string): Analysis => {
  const asWritten = parseOrRefuse(`{${source}}`)
  const parsed = parseOrRefuse(
    `{${renamedMethod(asWritten.text, onlyMethodOf(asWritten.root) as FunctionNode, METHOD)}}`
  )
  return analyseParsed(parsed, 'method', onlyMethodOf(parsed.root) as AnyNode)
}

const analyseSource = (source: string): Analysis => {
  const parsed = parseExpression(source)
  if (parsed === undefined) return analyseMethod(source)
  const { text, root } = parsed
  if (root.type === 'ClassExpression') return analyseClass(text, root)
  if (root.type !== 'FunctionExpression') return analyseParsed(parsed, 'arrow', undefined)
  // Without its name, a function that calls itself does so through a variable, which may hold another function by now.
  const anonymous = root.id ? parseOrRefuse(applyEdits(text, root.start, root.end, [{ ...root.id, text: '' }])) : parsed
  return { ...analyseParsed(anonymous, 'function', anonymous.root), name: root.id?.name }
}

const MOST_REMEMBERED = 10_000
const analyses = new Map<string, Analysis>()

const remember = (source: string, analysis: Analysis): Analysis => {
  if (analyses.size === MOST_REMEMBERED) analyses.clear()
  analyses.set(source, analysis)
  return analysis
}

/** What a function's text tells. Each text is read once. */
export const analyse = (f: object): Analysis => {
  const source = sourceOf(f)
  return analyses.get(source) ?? remember(source, analyseSource(source))
}

/** Whether a value is an arrow function that mentions nothing outside itself. */
export const isClosed = (f: object): boolean => {
  try {
    const { kind, free, usesSuper, privateName } = analyse(f)
    return kind === 'arrow' && free.size === 0 && usesSuper !== true && privateName === undefined
  } catch (thrown) {
    if (thrown instanceof Unserializable) return false
    throw thrown
  }
}
