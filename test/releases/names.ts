import { join } from 'node:path'
import ts from 'typescript'

/** What the package in a project exports: `./RDD value map`, `./RDD type Pair`, `./RDD member CsvFileOptions.trim`. */
export const exportedNames = (project: string, subpaths: ReadonlyArray<string>) => {
  const options = { module: ts.ModuleKind.NodeNext, strict: true, types: [], skipLibCheck: true }
  const fileOf = (subpath) =>
    ts.resolveModuleName(join('rdd-ts', subpath), join(project, 'index.ts'), options, ts.sys).resolvedModule
      ?.resolvedFileName
  const present = subpaths.filter(fileOf)
  const program = ts.createProgram(present.map(fileOf), options)
  const checker = program.getTypeChecker()
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
  const membersOf = (symbol) =>
    symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias)
      ? [checker.getDeclaredTypeOfSymbol(symbol)]
          .filter((type) => type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))
          .filter((type) => !checker.isArrayLikeType(type))
          .flatMap((type) => type.getProperties().map(({ name }) => name))
          .filter((name) => !name.startsWith('__@'))
      : []
  return present.flatMap((subpath) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(subpath))))
      .flatMap((symbol) => [
        `${subpath} ${resolved(symbol).flags & ts.SymbolFlags.Value ? 'value' : 'type'} ${symbol.name}`,
        ...membersOf(resolved(symbol)).map((member) => `${subpath} member ${symbol.name}.${member}`)
      ])
  )
}
