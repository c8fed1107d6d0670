/**
 * Reads the variables of a simple function off its tokens. Loading and warming up the parser takes longer than all the
 * rest of packing, and most jobs have no other functions. Whatever is in doubt is left to the parser, and a test holds
 * the two equal.
 */
import { endsOperand, isWord, KEYWORDS, tokenise, type Tokens } from './tokens.js'
import { memberOf, unused, type Usage } from './usage.js'

/** The part of an analysis that tokens alone can give. */
export interface Scan {
  readonly kind: 'arrow' | 'function'
  /** The names that are only ever read, and so cannot be declared within the function. */
  readonly free: ReadonlyMap<string, Usage>
  /** The other names. They are the function's own, unless a variable around it has the same name. */
  readonly unclear: ReadonlySet<string>
}

/** These bring a meaning of their own, or are an error in strict mode. */
const UNSUPPORTED: ReadonlySet<string> = new Set(
  `arguments async await case catch class debugger default delete eval finally implements import interface package
  private protected public static super switch this try with yield`.split(/\s+/)
)

const WRITES = /^(\+\+|--|(<<|>>>?|\*\*|&&|\|\||\?\?|[-+*/%&|^])?=)$/
const TAKES_OPERAND = /^(return|typeof|new|instanceof|in|=>|[-+*/%&|^!~?<>=]+)$/
const NEEDS_OPERAND = /^(instanceof|\?|[=!]==?|[<>]=?|&&|\|\||\?\?|[-+/%])$/
const DECLARES = /^(const|let|var)$/

const isProperty = ({ texts }: Tokens, at: number): boolean =>
  texts[at - 1] === '.' || texts[at - 1] === '?.' || (texts[at + 1] === ':' && /^[{,]$/.test(texts[at - 1]))

/** Whether the token makes the whole function a case for the parser. */
const isUnsupported = (tokens: Tokens, at: number): boolean => {
  const { texts, partners } = tokens
  const [token, next = ''] = [texts[at], texts.at(at + 1)]
  if (isWord(token) && isProperty(tokens, at)) return false
  if (token === 'function') return at > 0 && next !== '('
  if (token === 'new') return next === '.'
  if (token === 'break' || token === 'continue') return isWord(next)
  if (token === '++' || token === '--') return next === '('
  // A pattern or a parenthesis can hide that something is assigned to.
  const isTarget = WRITES.test(next) || next === 'of' || next === 'in'
  if (!/^[)\]}]$/.test(token) || !isTarget) return UNSUPPORTED.has(token)
  return !DECLARES.test(texts[partners[at] - 1]) && !(token === ']' && isMemberBracket(tokens, partners[at]))
}

/** After the name in a declaration, a bracket starts the next statement. */
const isMemberBracket = (tokens: Tokens, at: number): boolean =>
  endsOperand(tokens, at - 1) && !DECLARES.test(tokens.texts[at - 2])

/** Whether a parenthesis holds the arguments of a call, and not the parameters of a function. */
const holdsArguments = (tokens: Tokens, at: number): boolean => {
  const { texts, partners } = tokens
  return texts[at] === '(' && endsOperand(tokens, at - 1) && !/^(\{|=>)$/.test(texts[partners[at] + 1])
}

/** Whether the name at a position is surely an expression, and not the name in a declaration. */
const isExpression = (tokens: Tokens, at: number): boolean => {
  const { texts, enclosing } = tokens
  const [previous, next] = [texts[at - 1], texts[at + 1]]
  const isLabel = next === ':' && previous !== '?'
  // A declaration can end at a line break, where the next token seems to go on with an expression.
  const mayBeDeclared = DECLARES.test(previous) || (previous === ',' && !/^[([]$/.test(texts[enclosing[at]]))
  if (next === '=>' || isLabel || mayBeDeclared || isWord(next)) return false
  if (next === '(') return holdsArguments(tokens, at + 1)
  return (
    next === '.' ||
    next === '[' ||
    TAKES_OPERAND.test(previous) ||
    NEEDS_OPERAND.test(next) ||
    holdsArguments(tokens, enclosing[at])
  )
}

/** The position after the member accesses that follow a position. */
const afterMembers = ({ texts, partners }: Tokens, start: number): number => {
  let at = start
  while (texts[at] === '.' || texts[at] === '[') at = texts[at] === '.' ? at + 2 : partners[at] + 1
  return at
}

/** Adds the read at a position to a usage, as `noteUse` does. It is false for anything but a plain read. */
const noteRead = (usage: Usage, tokens: Tokens, start: number): boolean => {
  const { texts } = tokens
  const end = afterMembers(tokens, start + 1)
  const [previous, after] = [texts[start - 1], texts[end]]
  const isWritten = WRITES.test(after) || after === 'of' || after === 'in' || previous === '++' || previous === '--'
  const isDestructured = previous === '=' && texts[start - 2] === '}'
  const isParenthesised =
    previous === '(' && after === ')' && !endsOperand(tokens, start - 2) && texts[start - 2] !== 'if'
  if (!isExpression(tokens, start) || isWritten || isDestructured || isParenthesised || after === '?.') return false
  let [at, used] = [start + 1, usage]
  for (; texts[at] === '.'; at += 2) used = memberOf(used, texts[at + 1])
  used.whole = true
  if (texts[at] === '[') return !/^['"(]/.test(texts[at + 1])
  if (texts[at] !== '(' || previous === 'new') return true
  const argument = /^[,)]$/.test(texts[at + 2]) ? texts[at + 1] : ''
  used.calls.push(/^['"]/.test(argument) ? argument.slice(1, -1) : undefined)
  return !argument.includes('\\') && texts[at + 1] !== '('
}

/** The position of the first token after the parameters, if they are nothing but names and patterns of names. */
const bodyStart = ({ texts, partners }: Tokens): number | undefined => {
  const isArrow = texts[0] !== 'function'
  const first = isArrow ? 0 : texts[1] === '(' ? 1 : 2
  const last = texts[first] === '(' ? partners[first] : first
  const isPlain = texts.slice(first, last).every((token) => isWord(token) || /^([([\]{},]|\.\.\.)$/.test(token))
  const hasOwnName = first === 2 && texts.lastIndexOf(texts[1]) > 1
  return isPlain && !hasOwnName && texts[last + 1] === (isArrow ? '=>' : '{') ? last + 1 : undefined
}

/** Finds free variables without a parser. It gives nothing for syntax that leaves any doubt. */
export const scan = (source: string): Scan | undefined => {
  const tokens = tokenise(source)
  const start = tokens && bodyStart(tokens)
  if (tokens === undefined || start === undefined) return undefined
  const { texts } = tokens
  if (texts.some((_, at) => isUnsupported(tokens, at))) return undefined
  const parameters = new Set(texts.slice(0, start))
  const free = new Map<string, Usage>()
  const unclear = new Set<string>()
  texts.forEach((name, at) => {
    if (!isWord(name) || KEYWORDS.has(name) || parameters.has(name) || isProperty(tokens, at)) return
    const usage = free.get(name) ?? unused()
    if (!unclear.has(name) && noteRead(usage, tokens, at)) free.set(name, usage)
    else unclear.add(name)
  })
  for (const name of unclear) free.delete(name)
  return { kind: texts[0] === 'function' ? 'function' : 'arrow', free, unclear }
}

/** Whether a function surely mentions nothing outside itself, so that the inspector need not be asked. */
export const isClosed = (source: string): boolean => {
  const { free, unclear } = scan(source) ?? {}
  return free?.size === 0 && unclear?.size === 0
}
