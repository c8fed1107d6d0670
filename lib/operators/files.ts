export type { BadRow, Paths } from '../algebra/host/files.js'
export type { TextFileOptions } from './files/read.js'
export { saveAsTextFile, type SaveAsTextFileOptions, textFile, wholeTextFiles } from './files/text.js'
