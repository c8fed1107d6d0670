/** Reads a range as RFC 9110 (section 14) has it, from S3 or from any other server. */
import { changed } from '../errors.js'
import type { Range, Stops, Version } from './calls.js'
import { cutShort, Refusal, type Requests } from './requests.js'

/** A reply with content. */
export interface Content {
  /** Nothing, where the server has ignored the range and sends the whole. */
  readonly contentRange: string | undefined
  readonly contentLength: number | undefined
  readonly version: string | undefined
  readonly body: AsyncIterable<Uint8Array> & { readonly destroy: () => void }
}

/** Where the body starts in the file, and the size of the file if the reply says it. */
export const extentOf = ({ contentRange, contentLength }: Content): { start: number; size: number | undefined } => {
  if (contentRange === undefined) return { start: 0, size: contentLength }
  const match = /^bytes (\d+)-\d+\/(?:(\d+)|\*)$/i.exec(contentRange)
  if (match === null) throw new Refusal('EPROTO', 'the reply has a Content-Range that is not valid')
  return { start: Number(match[1]), size: match.at(2) === undefined ? undefined : Number(match[2]) }
}

const bare = (version = ''): string => version.replace(/^W\/|"/g, '')

/** A server makes a tag weak when it compresses, and some stores list tags without their quotes. */
export const isOfVersion = (content: Content, { version }: Version): boolean =>
  bare(content.version ?? version) === bare(version)

/** A body that ends early is resumed where it ended. `get` takes the value of the header `Range`. */
export const readRange = async (
  requests: Requests,
  stops: Stops,
  file: Version,
  { start, end }: Range,
  get: (range: string, signal: AbortSignal) => Promise<Content>
): Promise<Uint8Array> => {
  const bytes = Buffer.allocUnsafeSlow(end - start)
  let next = start
  while (next < end) {
    await requests.run(stops, { verb: 'read', path: file.path }, async ({ signal, received, advanced }) => {
      const [from, content] = [next, await get(`bytes=${next}-${end - 1}`, signal)]
      try {
        const { start: first, size = file.size } = extentOf(content)
        if (size !== file.size || !isOfVersion(content, file)) throw changed(file.path)
        if (first > next) throw new Refusal('EPROTO', 'the reply is of another range than was asked for')
        let at = first
        for await (const chunk of content.body) {
          if (at >= end || signal.aborted) break
          received(chunk.length)
          const wanted = chunk.subarray(next - at, end - at)
          bytes.set(wanted, next - start)
          next += wanted.length
          at += chunk.length
          if (wanted.length > 0) advanced()
        }
        // A server may send less than was asked for, but not nothing.
        if (next === from) throw cutShort()
      } catch (thrown) {
        if (next < end) throw thrown
      } finally {
        content.body.destroy()
      }
    })
  }
  return bytes
}
