import { tokenizer, tokTypes } from 'acorn'

/** The names of the functions and methods that a text calls. It reads tokens, so the text may be cut short. */
export const calledNames = (text: string): ReadonlySet<string> => {
  const names = new Set<string>()
  let name: string | undefined
  try {
    for (const { type, start, end } of tokenizer(text, { ecmaVersion: 'latest' })) {
      if (type === tokTypes.parenL && name !== undefined) names.add(name)
      if (type === tokTypes.name) name = text.slice(start, end)
      // A compiler calls an import as `(0, module.name)(…)`.
      else if (type !== tokTypes.parenR && type !== tokTypes.questionDot) name = undefined
    }
  } catch (thrown) {
    if (!(thrown instanceof SyntaxError)) throw thrown
  }
  return names
}
