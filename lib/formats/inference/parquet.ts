/** The codec of Parquet files, from their footers. Under it each column is read whole, and saved with its type. */
import type { FileSystem } from '../../algebra/host.js'
import type { ListedFile } from '../../io/listing.js'
import { schemaOf } from '../../schema/read.js'
import { HIGHEST_PRECISION } from '../codecs/exact.js'
import { column, constant, decimal, type Printed, struct } from '../codecs/printed.js'
import { limitsOf, type LimitsOptions } from '../limits.js'
import { codecOfColumn } from '../parquet/column-codec.js'
import { type ColumnType, presentType, rowTypeOf, type TypeOf } from '../parquet/column-types.js'
import { type Footer, readFooter } from '../parquet/footer.js'
import type { Statistics } from '../parquet/statistics.js'
import { foldersOf, withFolders } from './folders.js'
import { fieldIn, nothing, type Observed, printedFields, type Scalars } from './observed.js'

/** One codec for a column that has grown wider from file to file, where there is one. */
const widened = (types: ReadonlyArray<Printed>): ReadonlyArray<Printed> => {
  if (types.length < 2) return types
  const schemas = types.map(({ codec }) => schemaOf(codec))
  const names = schemas.map((one) => (one.kind === 'logical' ? one.name : one.codec.name))
  const are = (...allowed: ReadonlyArray<string>): boolean => names.every((name) => allowed.includes(name))
  if (are('integer', 'uint64', 'bigint')) return [constant('bigint')]
  if (are('integer', 'float32', 'number')) return [constant('number')]
  if (are('day', 'datePattern')) return types.filter((_, i) => names[i] === 'day')
  const decimals = schemas.filter((one) => one.kind === 'logical' && one.name === 'decimal')
  const scale = Math.max(...decimals.map((one) => one.scale))
  const precision = scale + Math.max(...decimals.map((one) => one.precision - one.scale))
  return are('decimal') && precision <= HIGHEST_PRECISION ? [decimal(precision, scale)] : types
}

/** What the files have shown: their rows, the codec for each source among the `scalars`, and the names at every level. */
interface Findings {
  readonly row: Observed
  readonly types: Map<string, Printed>
  readonly names: Set<string>
}

const observeFile = ({ row, types, names }: Findings, { elements, groups }: Footer): void => {
  const statisticsOf = ({ index }: TypeOf<'leaf'>): ReadonlyArray<Statistics> =>
    groups.map(({ chunks }) => chunks[index].statistics)
  // Most writers declare every column optional. For a leaf at the top, their counts of nulls can be relied on.
  const isFull = (type: ColumnType): boolean =>
    type.kind === 'leaf' && statisticsOf(type).every(({ nulls }) => nulls === 0)
  const observe = (observed: Observed, type: ColumnType): void => {
    switch (type.kind) {
      case 'leaf': {
        const printed = codecOfColumn(type.element, statisticsOf(type))
        types.set(printed.source, printed)
        return void observed.scalars.add(printed.source)
      }
      case 'optional':
        observed.scalars.add('t.null')
        return observe(observed, type.inner)
      case 'list':
        return observe((observed.item ??= nothing()), type.item)
      case 'map': {
        const [key, value] = type.entry.members.map((member) => member.type)
        const present = presentType(key)
        // A map whose keys are not text is the list of its entries, so that the keys keep their type.
        if (present.kind !== 'leaf' || present.element.annotation !== 'STRING')
          return observe((observed.item ??= nothing()), type.entry)
        observed.objects++
        return observe((observed.entry ??= nothing()), value)
      }
      case 'struct':
        observed.objects++
        for (const { name, type: own } of type.members) {
          names.add(name)
          fieldIn(observed, name).count++
          observe(fieldIn(observed, name), observed === row && isFull(presentType(own)) ? presentType(own) : own)
        }
    }
  }
  observe(row, rowTypeOf(elements))
}

/** Runs on the driver, as the reading of footers does for any job. */
export const parquetCodec = (
  fileSystem: FileSystem,
  files: ReadonlyArray<ListedFile>,
  options: LimitsOptions
): Printed => {
  const [row, types] = [nothing(), new Map<string, Printed>()]
  const names = new Set(files.flatMap((file) => [...foldersOf(file).keys()]))
  for (const file of files) observeFile({ row, types, names }, readFooter(fileSystem, file, limitsOf(options)))
  // io-ts loses a field of that name if it has to copy a row, as it does to put a `Date` in the place of its text.
  const isPlain = names.has('__proto__')
  const scalars: Scalars = (sources) => {
    const found = [...sources].flatMap((source) => (source === 't.null' ? [] : (types.get(source) ?? [])))
    const kept = widened(found).map((type) =>
      isPlain && type.source.startsWith('Codecs.date') ? column('date') : type
    )
    return [...kept, ...(sources.has('t.null') ? [constant('null')] : [])]
  }
  return struct(withFolders(printedFields(row, scalars), files, isPlain))
}
