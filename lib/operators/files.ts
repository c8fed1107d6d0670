export type { BadRow } from '../algebra/error.js'
export type { Path, Paths } from '../io/path.js'
export type {
  RowFileOptions,
  SaveAsTextFileOptions,
  TextFileOptions,
  TextRecordOptions
} from '../formats/text/options.js'
export type { CsvFileOptions, SaveAsCsvFileOptions } from '../formats/csv/options.js'
export type { JsonFileOptions } from '../formats/json-array/options.js'
export type { SaveAsJsonLinesFileOptions } from '../formats/json-lines/options.js'
export type { SaveAsSequenceFileOptions, SequenceFileOptions } from '../formats/sequence/options.js'
export type { ObjectFileOptions, SaveAsObjectFileOptions } from '../formats/object/options.js'
export * from './files/text.js'
export * from './files/csv.js'
export * from './files/json.js'
export * from './files/sequence.js'
export * from './files/object.js'
export * from './files/binary.js'
export type { ParquetFileOptions, SaveAsParquetFileOptions, WithPlainInts } from '../formats/parquet/options.js'
export * from './files/parquet.js'
