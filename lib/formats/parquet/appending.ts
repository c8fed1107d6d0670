/** Spark and DuckDB take a table's schema from one of its files, so new files need the same names and types. */
import type { FileSystem } from '../../algebra/host.js'
import type { ListedFile } from '../../io/listing.js'
import { type Appending, namesMisfit, quoted, unlessOneFits } from '../appending.js'
import { type ColumnType, rowTypeOf } from './column-types.js'
import type { Element } from './elements.js'
import { readFooter } from './footer.js'
import type { WriteOptions } from './write.js'

/** Spellings that every reader takes for one type are one here. Whether a column may be null is left out. */
const scalarType = ({ type = 'BYTE_ARRAY', annotation, unit, isLocal, bits, precision, scale }: Element): string => {
  if (type === 'INT96') return 'TIMESTAMP'
  switch (annotation) {
    case 'DECIMAL':
      return `DECIMAL(${precision ?? 0}, ${scale ?? 0})`
    case 'TIMESTAMP':
      return `TIMESTAMP${unit === 'NANOS' ? '_NS' : ''}${isLocal === true ? ' WITHOUT TIME ZONE' : ''}`
    case 'INT':
    case 'UINT':
      return `${annotation}${bits ?? 0}`
    case 'ENUM':
      return 'STRING'
    default:
      return annotation ?? type
  }
}

const typeName = (type: ColumnType): string => {
  switch (type.kind) {
    case 'leaf':
      return scalarType(type.element)
    case 'optional':
      return typeName(type.inner)
    case 'list':
      return `LIST<${typeName(type.item)}>`
    case 'map':
      return `MAP<${type.entry.members.map((member) => typeName(member.type)).join(', ')}>`
    case 'struct': {
      const fields = type.members.map((member) => `${member.name}: ${typeName(member.type)}`)
      return `STRUCT<${fields.sort().join(', ')}>`
    }
  }
}

const typesIn = (fileSystem: FileSystem, file: ListedFile): ReadonlyMap<string, string> =>
  new Map(rowTypeOf(readFooter(fileSystem, file).elements).members.map(({ name, type }) => [name, typeName(type)]))

/** For `mode: 'append'`. */
export const parquetAppending: Appending<WriteOptions> = {
  misfit: (table, [added], { partitionBy = [] }) => {
    const ours = typesIn(table.fileSystem, added)
    return unlessOneFits(table, (file) => {
      const its = typesIn(table.fileSystem, file)
      // DuckDB can keep the columns of the folders in the files too.
      const names = [...its.keys()].filter((name) => !partitionBy.includes(name))
      const [name, type] = [...ours].find(([column, own]) => its.get(column) !== own) ?? []
      const misfit =
        namesMisfit(file.path, names, [...ours.keys()]) ??
        (name === undefined
          ? undefined
          : `the column ${quoted([name])} would be ${type ?? ''}, and in ${file.path} it is ${its.get(name) ?? ''}.`)
      return misfit && `${misfit} Codecs.infer, or npx rdd-ts codec, gives the codec of the table.`
    })
  }
}
