/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. */

// Text that has such apostrophes already gets one more, so that the escape can be undone.
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/
const SIGNED_NUMBER = /^[+-]\d+(?:\.\d+)?$/

/** Puts an apostrophe before text that would run. A signed number is left alone. */
export const escapeFormula = (text: string): string =>
  FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text

/** Undoes `escapeFormula`, and keeps any other apostrophe. */
export const unescapeFormula = (text: string): string =>
  text.startsWith("'") && escapeFormula(text.slice(1)) === text ? text.slice(1) : text
