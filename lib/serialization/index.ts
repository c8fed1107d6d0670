/**
 * Records as bytes, exactly: for spills, shuffle blocks and object files. A page is stored by column, so that the
 * cost of looking at types and field names is paid once for a page, not once for a record.
 * docs/binary-files.md specifies the bytes.
 */
export { MalformedPage } from './malformed.js'
export { type Classes, localClasses } from './classes.js'
export { decodeBlock, decodePage } from './decode.js'
export { encodePage } from './encode.js'
export type { ArrayPage } from './page.js'
