/**
 * The same function, but one that V8 never inlines, as it does not look through a proxy. It is for a call that a hot
 * loop makes now and then. Inlined, such code makes the loop slow to compile, and has it compiled again whenever that
 * code meets a new type, which in a job of a second or two can take a third of the time.
 */
export const outOfLine = <F extends (...args: never) => unknown>(f: F): F => new Proxy(f, {})
