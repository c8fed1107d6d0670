export type { BadRow, Path, Paths } from '../algebra/host/files.js'
export type { CsvFileOptions } from './files/csv/options.js'
export { csvFile, csvFileEither } from './files/csv/read.js'
export { saveAsCsvFile, type SaveAsCsvFileOptions } from './files/csv/write.js'
export {
  jsonLinesFile,
  jsonLinesFileEither,
  saveAsJsonLinesFile,
  type SaveAsJsonLinesFileOptions
} from './files/json-lines.js'
export type { TextFileOptions } from './files/read.js'
export { saveAsTextFile, type SaveAsTextFileOptions, textFile, wholeTextFiles } from './files/text.js'
