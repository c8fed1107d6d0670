/** The codec under which a column is read whole, and is saved with the type that it has. */
import { bytesCodec } from '../codecs/basic.js'
import { HIGHEST_PRECISION } from '../codecs/exact.js'
import { column, constant, decimal, isoDate, type Printed } from '../codecs/printed.js'
import type { Element } from './elements.js'
import { scalarOf } from './scalars.js'
import { boundsOf, type Statistics } from './statistics.js'

const SUFFIXES = { 3: 'Millis', 6: '', 9: 'Nanos' } as const
const INSTANTS = { 3: 'timestampMillis', 6: 'epochMicros', 9: 'epochNanos' } as const

/** The days from the year 0 to the year 9999. */
const [FIRST_DAY, LAST_DAY] = [-719_528, 2_932_896]

/** Whether statistics show a date that a pattern cannot spell, such as DuckDB's `infinity`. */
const hasFarDays = (element: Element, chunks: ReadonlyArray<Statistics>): boolean =>
  chunks.some((chunk) => boundsOf(element, chunk)?.some((day: number) => day < FIRST_DAY || day > LAST_DAY) === true)

/** For the values of a leaf of the schema, without its nulls. `chunks` are its statistics in each row group. */
export const codecOfColumn = (element: Element, chunks: ReadonlyArray<Statistics> = []): Printed => {
  const { annotation, bits = 32, precision = 0, scale = 0 } = element
  const { name, clock } = scalarOf(element)
  if (annotation === 'NULL') return constant('null')
  if (element.duration !== undefined) return constant('bigint')
  // Spark, which writes most INT96, has microseconds.
  if (clock?.kind === 'unstated') return column(INSTANTS[element.type === 'INT96' ? 6 : clock.scale])
  if (clock?.kind === 'instant') return column(INSTANTS[clock.scale])
  if (clock !== undefined) return column(`${clock.kind === 'time' ? 'time' : 'localTimestamp'}${SUFFIXES[clock.scale]}`)
  if (name.startsWith('DECIMAL')) {
    return precision >= 1 && precision <= HIGHEST_PRECISION ? decimal(precision, scale) : constant('string')
  }
  switch (name) {
    case 'DATE':
      return hasFarDays(element, chunks) ? column('date') : isoDate()
    case 'INT32':
    case 'UINT32':
      return column(`${name === 'INT32' ? 'int' : 'uint'}${bits === 8 || bits === 16 ? bits : 32}`)
    case 'UINT64':
    case 'UUID':
    case 'INTERVAL':
      return column(name.toLowerCase() as Lowercase<typeof name>)
    case 'INT64':
      return constant('bigint')
    case 'FLOAT':
    case 'FLOAT16':
      return column('float32')
    case 'DOUBLE':
      return constant('number')
    case 'BOOLEAN':
      return constant('boolean')
    case 'STRING':
      return annotation === 'JSON' ? column('json') : constant('string')
    default:
      return { codec: bytesCodec(), source: 'Codecs.bytes' }
  }
}
