export const sourceOf = (f: object): string => Function.prototype.toString.call(f)

/** The text of a native function is its name in a few words. */
const LONGEST_NATIVE_TEXT = 1000

export const isNative = (f: object): boolean => {
  const source = sourceOf(f)
  return source.length < LONGEST_NATIVE_TEXT && /\{\s*\[native code\]\s*\}$/.test(source)
}
