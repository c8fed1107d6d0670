/** Turns a TypeScript module into a function, and keeps every statement on its line. */
import { type Identifier, type Literal, type ModuleDeclaration, parse, type Statement } from 'acorn'
import { transform } from 'sucrase'
import { FILE } from '../protocol.js'

export type Exports = Readonly<Record<string, unknown>>

/** Gives a module, having checked that it exports these names. */
export type Import = (specifier: string, names: ReadonlyArray<string>) => Exports

interface Edit {
  readonly start: number
  readonly end: number
  readonly text: string
}

const nameOf = (node: Identifier | Literal): string => (node.type === 'Identifier' ? node.name : String(node.value))

const quoted = (value: unknown): string => JSON.stringify(value)

const importOf = ({ source, specifiers }: Extract<ModuleDeclaration, { type: 'ImportDeclaration' }>): string =>
  specifiers
    .map((specifier) => {
      const binding = `const ${specifier.local.name} = $import(${quoted(source.value)}`
      if (specifier.type === 'ImportNamespaceSpecifier') return `${binding}, []);`
      const name = quoted(specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : 'default')
      return `${binding}, [${name}])[${name}];`
    })
    .join('')

const editOf = (node: Statement | ModuleDeclaration, isLast: boolean): Edit | undefined => {
  const { start, end } = node
  if (node.type === 'ImportDeclaration') return { start, end, text: importOf(node) }
  if (node.type === 'ExportNamedDeclaration') return { start, end: node.declaration?.start ?? end, text: ';' }
  if (node.type === 'ExportDefaultDeclaration') return { start, end: node.declaration.start, text: ';$result = ' }
  return isLast && node.type === 'ExpressionStatement' ? { start, end: start, text: ';$result = ' } : undefined
}

const declared = (name: string): string => `${name}: typeof ${name} === 'undefined' ? undefined : ${name}`

/**
 * Types are removed, and not checked. The function gives the module's `program` and `answer`, exported or not, and as
 * `result` its default export or the value of its last expression.
 */
export const compile = (code: string): ((load: Import) => Exports) => {
  let script = transform(code, { transforms: ['typescript'], disableESTransforms: true }).code
  const { body } = parse(script, { ecmaVersion: 'latest', sourceType: 'module', allowAwaitOutsideFunction: false })
  const edits = body.flatMap((node, index) => editOf(node, index === body.length - 1) ?? [])
  for (const { start, end, text } of edits.toReversed())
    script = script.slice(0, start) + text + script.slice(start, end).replace(/[^\n]/g, '') + script.slice(end)
  const exports = `{ ${declared('program')}, ${declared('answer')}, result: $result }`
  const source = `($import, $result) => { 'use strict'; ${script}\n;return ${exports} }\n//# sourceURL=${FILE}`
  return (0, eval)(source) as (load: Import) => Exports
}
