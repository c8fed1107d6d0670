/** Cuts simple source text into tokens. It gives up on whatever needs a parser to be told apart. */

/** A function's text, cut into tokens whose brackets are matched. */
export interface Tokens {
  readonly texts: ReadonlyArray<string>
  /** For a bracket, the position of its partner. */
  readonly partners: ReadonlyArray<number>
  /** For each token, the position of the bracket around it, or -1. */
  readonly enclosing: ReadonlyArray<number>
}

const SKIPPED = /[ \t\r\n]+|\/\/.*|\/\*[^]*?\*\//
const WORD = /[A-Za-z_$][\w$]*/
const NUMBER = /(?!0[\d_])(?:0[xob][\da-f]+|\d+\.?\d*(?:e[+-]?\d+)?|\.\d+(?:e[+-]?\d+)?)n?(?![\w$])/
const STRING = /'(?:[^'\\\n]|\\[^\d\n])*'|"(?:[^"\\\n]|\\[^\d\n])*"/
const PUNCTUATOR =
  /\.\.\.|\?\.(?!\d)|=>|\+\+|--(?!>)|[=!]==?|<(?!!--)<?=?|>{1,3}=?|(?:\*\*|&&|\|\||\?\?|[+*/%&|^]|-(?!-))=?|[()[\]{},;:.?!~=]/
const TOKEN = `${SKIPPED.source}|(${[WORD, NUMBER, STRING, PUNCTUATOR].map(({ source }) => source).join('|')})`

/** The reserved words that the scanner understands. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  `break const continue do else false for function if in instanceof let new null return throw true typeof var void
  while`.split(/\s+/)
)

/** Whether a token is a name or a keyword. */
export const isWord = (token: string | undefined): boolean => /^[A-Za-z_$]/.test(token ?? '')

/** Whether the token at a position surely ends an operand, so that a `/` after it divides and a `(` calls. */
export const endsOperand = ({ texts, partners }: Tokens, at: number): boolean => {
  const token = texts[at] ?? ''
  if (token === ')') return !['if', 'for', 'while'].includes(texts[partners[at] - 1])
  return /^([\w$'"\]]|\.\d)/.test(token) && !KEYWORDS.has(token) && token !== 'of'
}

/** There are no tokens for a text that only a parser can cut with certainty. */
export const tokenise = (source: string): Tokens | undefined => {
  const [texts, partners, enclosing]: [Array<string>, Array<number>, Array<number>] = [[], [], []]
  const tokens = { texts, partners, enclosing }
  const pattern = new RegExp(TOKEN, 'y')
  let open = -1
  while (pattern.lastIndex < source.length) {
    const match = pattern.exec(source)
    if (match === null) return undefined
    const token = match.at(1)
    if (token === undefined) continue
    const at = texts.push(token) - 1
    if (token.startsWith('/') && !endsOperand(tokens, at - 1)) return undefined
    const closes = token === ')' || token === ']' || token === '}'
    partners.push(closes ? open : -1)
    if (closes) {
      partners[open] = at
      open = enclosing[open]
    }
    enclosing.push(open)
    if (token === '(' || token === '[' || token === '{') open = at
  }
  return tokens
}
