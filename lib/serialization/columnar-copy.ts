import { Failure } from '../algebra/error.js'
import { noClasses } from './classes.js'
import { decodeBlock } from './decode.js'
import { encodePage } from './encode.js'
import type { Page } from './page.js'

/** The same records by column, or nothing if they are not plain data. */
export const columnarCopy = (page: Page): Page | undefined => {
  try {
    return decodeBlock(encodePage(page, noClasses), noClasses)
  } catch (thrown) {
    if (thrown instanceof Failure) return undefined
    throw thrown
  }
}
