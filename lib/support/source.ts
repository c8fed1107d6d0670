/** The text of a function, whatever its own `toString` says. */
export const sourceOf = (f: object): string => Function.prototype.toString.call(f)

/** The text of a native function is its name in a few words. */
const LONGEST_NATIVE_TEXT = 1000

/** Whether a function has no source: it is built in, bound, or part of an addon. */
export const isNative = (f: object): boolean => {
  const source = sourceOf(f)
  return source.length < LONGEST_NATIVE_TEXT && /\{\s*\[native code\]\s*\}$/.test(source)
}
