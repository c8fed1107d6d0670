const ARROW = /^(?:([\w$]+)|\(([\w$,\s[\]]*)\))\s*=>([^/\\`]*)$/
const STRING = /'[^']*'|"[^"]*"/g
const PROPERTY = /(?<!\.)\.[A-Za-z_$][\w$]*/g
const OPERATORS_AND_WORDS = /^[\w$\s.,()[\]+\-*%<>=!&|?:^~]*$/
const WORD = /[\w$]+/g
const LITERAL = /^(0|[1-9]\d*|true|false|null)$/

/**
 * Recognises the simplest functions, such as `(a, b) => a + b`, which mention only their own parameters. A job that
 * has no others loads neither the parser nor the inspector. When in doubt, the answer is no.
 */
export const isClosedArrow = (source: string): boolean => {
  const match = ARROW.exec(source)
  if (match === null) return false
  const parameters: ReadonlyArray<string> = (match.at(1) ?? match[2]).match(WORD) ?? []
  const body = match[3].replace(STRING, ' ').replace(PROPERTY, ' ')
  const words = body.match(WORD) ?? []
  return OPERATORS_AND_WORDS.test(body) && words.every((word) => parameters.includes(word) || LITERAL.test(word))
}
