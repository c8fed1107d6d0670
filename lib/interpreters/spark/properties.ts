/** Java's `.properties` format, which Spark reads its settings from. */

const ESCAPES: Readonly<Partial<Record<string, string>>> = { t: '\t', n: '\n', r: '\r', f: '\f' }

/** A comment, or an entry with the lines that a backslash at the end joins to it. */
const LINE = /[#!].*|(?:\\\r\n|\\[^]|[^\\\r\n \t\f])(?:\\\r\n|\\[^]|[^\\\r\n])*/g
const ENTRY = /^((?:\\[^]|[^\\=: \t\f])*)[ \t\f]*[=:]?[ \t\f]*([^]*)$/

const joined = (line: string): string =>
  line.replace(/\\(?:\r\n?|\n)[ \t\f]*|(\\[^])/g, (_, escape?: string) => escape ?? '')

const unescaped = (text: string): string =>
  text.replace(/\\(u[\da-fA-F]{4}|[^])/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code)
  )

const escaped = (text: string): string =>
  text.replace(/[^\w./@,-]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)

export const parseProperties = (text: string): ReadonlyArray<readonly [string, string]> =>
  (text.match(LINE) ?? [])
    .filter((line) => !/^[#!]/.test(line))
    .map((line) => {
      const [, key, value] = ENTRY.exec(joined(line)) as RegExpExecArray
      return [unescaped(key), unescaped(value)]
    })

export const printProperties = (entries: Iterable<readonly [string, string]>): string =>
  Array.from(entries, ([key, value]) => `${escaped(key)}=${escaped(value)}\n`).join('')
