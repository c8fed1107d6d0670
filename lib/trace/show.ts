/** A value as a trace shows it. */
import { showWithin } from '../algebra/literal.js'

const LONGEST_TEXT = 100

export const show = showWithin(LONGEST_TEXT)
