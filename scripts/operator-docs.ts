/** Reads the doc comments of the operators, for the reference page and for the test that runs their examples. */
import { join } from 'node:path'
import ts from 'typescript'

export interface Example {
  /** The statements that come before the expression. */
  readonly setup: string
  readonly expression: string
  readonly expected: string
  readonly text: string
}

export interface OperatorDoc {
  readonly name: string
  readonly signatures: ReadonlyArray<string>
  readonly summary: string
  readonly category: string | undefined
  readonly examples: ReadonlyArray<Example>
}

const exampleOf = (text: string): Example => {
  const [code, expected] = text.split(/^\/\/ => /m)
  const last = ts.createSourceFile('example.ts', code, ts.ScriptTarget.Latest, true).statements.at(-1)
  if (last === undefined || !text.includes('// => '))
    throw new Error(`An example needs code and a "// => " line:\n${text}`)
  return {
    setup: code.slice(0, last.getStart()),
    expression: last.getText(),
    expected: expected.trim(),
    text: text.trim()
  }
}

/** Every value that `rdd-ts/RDD` exports, in the order of the source. */
export const operatorDocs = (): ReadonlyArray<OperatorDoc> => {
  const entry = join(__dirname, '../lib/RDD.ts')
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    lib: ['lib.es2023.d.ts'],
    strict: true,
    types: ['node']
  })
  const checker = program.getTypeChecker()
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry) as ts.SourceFile) as ts.Symbol
  const format: ts.TypeFormatFlags =
    ts.TypeFormatFlags.NoTruncation |
    ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope |
    ts.TypeFormatFlags.WriteArrowStyleSignature
  return checker
    .getExportsOfModule(module)
    .map((symbol) => ((symbol.flags & ts.SymbolFlags.Alias) === 0 ? symbol : checker.getAliasedSymbol(symbol)))
    .filter((symbol) => symbol.valueDeclaration !== undefined)
    .map((symbol) => {
      const tags = (name: string): ReadonlyArray<string> =>
        symbol.getJsDocTags().flatMap((tag) => (tag.name === name ? [ts.displayPartsToString(tag.text)] : []))
      const type = checker.getTypeOfSymbol(symbol)
      const calls = type.getCallSignatures().map((signature) => checker.signatureToString(signature, undefined, format))
      return {
        name: symbol.name,
        signatures: calls.length > 0 ? calls : [checker.typeToString(type, undefined, format)],
        summary: ts.displayPartsToString(symbol.getDocumentationComment(checker)),
        category: tags('category').at(0),
        examples: tags('example').map(exampleOf)
      }
    })
}
