/** The doc comments that the editor shows. They are read from the syntax alone, since checking types takes seconds. */
import { join } from 'node:path'
import ts from 'typescript'
import type { Course, Doc } from '../../examples/playground/protocol.js'

const MODULES = ['RDD', 'Action', 'Aggregator', 'Partitioner']

const pathOf = (module: string): string => join(__dirname, '../../lib', `${module}.ts`)

/** The first parameters of a curried function, unless they are only its input. */
const parametersOf = (node: ts.Node | undefined): string => {
  if (node === undefined) return ''
  if (ts.isVariableDeclaration(node)) return parametersOf(node.initializer)
  if (ts.isCallExpression(node)) return parametersOf(node.arguments.find(ts.isArrowFunction))
  if (!ts.isFunctionLike(node)) return ''
  const names = node.parameters.map(
    ({ name, initializer, questionToken }) => name.getText() + ((initializer ?? questionToken) ? '?' : '')
  )
  return names.join() === 'rdd' ? '' : `(${names.join(', ')})`
}

export const docs = (): Course['docs'] => {
  const program = ts.createProgram(MODULES.map(pathOf), { module: ts.ModuleKind.NodeNext, noLib: true, types: [] })
  const checker = program.getTypeChecker()
  const docsOf = (module: string): ReadonlyArray<Doc> => {
    const symbol = checker.getSymbolAtLocation(program.getSourceFile(pathOf(module)) as ts.SourceFile) as ts.Symbol
    return checker.getExportsOfModule(symbol).flatMap((exported) => {
      const target = (exported.flags & ts.SymbolFlags.Alias) === 0 ? exported : checker.getAliasedSymbol(exported)
      if (target.valueDeclaration === undefined) return []
      return {
        name: exported.name,
        parameters: parametersOf(target.valueDeclaration),
        summary: ts.displayPartsToString(target.getDocumentationComment(undefined)),
        example: ts.displayPartsToString(target.getJsDocTags().find(({ name }) => name === 'example')?.text)
      }
    })
  }
  return Object.fromEntries(MODULES.map((module) => [module, docsOf(module)]))
}
