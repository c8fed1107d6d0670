export type { BadRow, Path, Paths } from '../algebra/host/files.js'
export type { TextFileOptions } from './files/read.js'
export { textFile, wholeTextFiles, saveAsTextFile, type SaveAsTextFileOptions } from './files/text.js'
export type { CsvFileOptions } from './files/csv/options.js'
export { csvFile, csvFileEither } from './files/csv/read.js'
export { saveAsCsvFile, type SaveAsCsvFileOptions } from './files/csv/write.js'
export {
  jsonLinesFile,
  jsonLinesFileEither,
  saveAsJsonLinesFile,
  type SaveAsJsonLinesFileOptions
} from './files/json-lines.js'
