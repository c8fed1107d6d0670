/** What operators and hosts have to agree on about text files. */

export const isGzip = (path: string): boolean => /\.gz$/i.test(path)

/** LF, CRLF and CR each end a line, and the last line needs no end. */
export const linesOf = (text: string): Array<string> => {
  const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n')
  if (lines[lines.length - 1] === '') lines.pop()
  return lines
}
