import { createReadStream } from 'node:fs'

/** The quick way by hand: split whole chunks, and carry the last piece over. */
export const eachLine = async (path: string, visit: (line: string) => void): Promise<void> => {
  let carried = ''
  for await (const chunk of createReadStream(path, 'utf8') as AsyncIterable<string>) {
    const lines = (carried + chunk).split('\n')
    carried = lines.pop() ?? ''
    for (const line of lines) visit(line)
  }
  if (carried !== '') visit(carried)
}
