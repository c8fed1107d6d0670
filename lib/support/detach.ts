/** V8 copies a shorter piece of a string. A longer one is a view, which keeps all of that string alive. */
const SHORTEST_VIEW = 13

/** The same text in memory of its own, for a string that is kept longer than what it may have been cut from. */
export const detached = (text: string): string => {
  if (text.length < SHORTEST_VIEW) return text
  const joined = text[0] + text.slice(1)
  // Reading from it makes the copy. Using what was read keeps the compiler from dropping that.
  return joined.charCodeAt(0) === text.charCodeAt(0) ? joined : text
}
