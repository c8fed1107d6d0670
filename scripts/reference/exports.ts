/** Reads the doc comments of the public modules, for the reference and for the test that runs their examples. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'

export interface Example {
  /** The statements that come before the expression. */
  readonly setup: string
  readonly expression: string
  readonly expected: string
  readonly text: string
}

export interface FieldDoc {
  readonly name: string
  readonly type: string
  readonly summary: string
  /** The same in all interfaces that inherit it. */
  readonly declaration: unknown
}

export interface ExportDoc {
  readonly name: string
  readonly isValue: boolean
  readonly signatures: ReadonlyArray<string>
  readonly summary: string
  readonly category: string | undefined
  readonly examples: ReadonlyArray<Example>
  /** Of an interface. */
  readonly fields: ReadonlyArray<FieldDoc>
  /** The same for all exports of one declaration. */
  readonly declaration: unknown
}

export interface ModuleDoc {
  /** Such as `RDD`, for `rdd-ts/RDD`. */
  readonly name: string
  readonly summary: string
  readonly exports: ReadonlyArray<ExportDoc>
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

const root = join(__dirname, '../..')

const format: ts.TypeFormatFlags =
  ts.TypeFormatFlags.NoTruncation |
  ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope |
  ts.TypeFormatFlags.WriteArrowStyleSignature

/** A longer definition of a type says less than its comment. */
const LONGEST_ALIAS = 300

const exportDoc = (checker: ts.TypeChecker, exported: ts.Symbol): ExportDoc => {
  const symbol = (exported.flags & ts.SymbolFlags.Alias) === 0 ? exported : checker.getAliasedSymbol(exported)
  const summaryOf = (of: ts.Symbol): string => ts.displayPartsToString(of.getDocumentationComment(checker))
  const show = (type: ts.Type, flags = format): string =>
    checker.typeToString(type, undefined, flags).replace(/import\(".*?"\)\./g, '')
  const tags = (name: string): ReadonlyArray<string> =>
    symbol.getJsDocTags().flatMap((tag) => (tag.name === name ? [ts.displayPartsToString(tag.text)] : []))
  const isValue = symbol.valueDeclaration !== undefined
  const type = isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol)
  const calls = type.getCallSignatures().map((signature) => checker.signatureToString(signature, undefined, format))
  const isInterface = (symbol.flags & ts.SymbolFlags.Interface) !== 0
  const definition = isInterface ? [] : [show(type, format | ts.TypeFormatFlags.InTypeAlias)]
  return {
    name: exported.name,
    isValue,
    signatures: !isValue
      ? definition.filter(({ length }) => length < LONGEST_ALIAS)
      : calls.length > 0
        ? calls
        : [show(type)],
    summary: summaryOf(exported) || summaryOf(symbol),
    category: tags('category').at(0),
    examples: tags('example').map(exampleOf),
    fields: (isInterface ? type.getProperties() : [])
      .filter(({ name }) => !name.startsWith('__@'))
      .map((field) => ({
        name: field.name + ((field.flags & ts.SymbolFlags.Optional) === 0 ? '' : '?'),
        type: show(checker.getTypeOfSymbol(field)).replace(/ \| undefined$/, ''),
        summary: summaryOf(field),
        declaration: field.declarations?.at(0) ?? field
      })),
    declaration: symbol
  }
}

/** Every module that package.json exports, with its exports in the order of the source. */
export const moduleDocs = (): ReadonlyArray<ModuleDoc> => {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { readonly exports: object }
  const names = Object.keys(exports).flatMap((subpath) => /^\.\/(\w+)$/.exec(subpath)?.slice(1) ?? [])
  const fileOf = (name: string): string => join(root, name === 'laws' ? 'laws/index.ts' : `lib/${name}.ts`)
  const program = ts.createProgram(names.map(fileOf), {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    lib: ['lib.es2023.d.ts'],
    strict: true,
    types: ['node']
  })
  const checker = program.getTypeChecker()
  return names.map((name) => {
    const source = program.getSourceFile(fileOf(name)) as ts.SourceFile
    const comment = /^\/\*\*(.*?)\*\//s.exec(source.text)?.[1] ?? ''
    return {
      name,
      summary: comment.replace(/^ \* ?/gm, '').trim(),
      exports: checker
        .getExportsOfModule(checker.getSymbolAtLocation(source) as ts.Symbol)
        .map((symbol) => exportDoc(checker, symbol))
    }
  })
}

export const operatorsIn = (modules: ReadonlyArray<ModuleDoc>): ReadonlyArray<ExportDoc> =>
  modules.flatMap(({ name, exports }) =>
    name === 'RDD' ? exports.filter(({ category }) => category !== undefined) : []
  )
