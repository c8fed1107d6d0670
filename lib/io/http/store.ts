/** Files on web servers. Paths leave out a URL's password and query, which only this module knows. */
import type { IncomingMessage } from 'node:http'
import { Failure, invalidArgument } from '../../algebra/error.js'
import type { FileStatus } from '../../algebra/host.js'
import { changed, hasCode } from '../errors.js'
import { BLOCK_SIZE } from '../files.js'
import type { Range, Stops, Version } from '../remote/calls.js'
import { type Content, extentOf, isOfVersion, readRange } from '../remote/ranges.js'
import { type Attempt, Refusal, refusalOf, type Requests } from '../remote/requests.js'
import { codingsOf, download, type Download, HASHED } from './download.js'
import { get } from './get.js'

const [OK, PARTIAL, NO_CONTENT, FAILED_PRECONDITION, NOT_SATISFIABLE] = [200, 206, 204, 412, 416]
const GONE: ReadonlySet<unknown> = new Set([404, 410])

const NEEDS_WHOLE = 'EWHOLE'

const LIST_OF_URLS = /,\s*(?:https?|s3a?):\/\//i

/** Where a URL is not valid, no part of it is known to be free of its password. */
const urlOf = (text: string): URL => {
  try {
    const url = new URL(text)
    // Node does this for each request.
    decodeURIComponent(`${url.username}:${url.password}`)
    return url
  } catch {
    throw invalidArgument(
      'a path is not a valid URL. It is not shown, since it may hold a secret. ' +
        'Check its host and its port, and write a user and a password with encodeURIComponent.'
    )
  }
}

const contentOf = (reply: IncomingMessage): Content => {
  const { etag, 'last-modified': modified, 'content-length': length, 'content-range': range = '' } = reply.headers
  return {
    contentRange: reply.statusCode === PARTIAL ? range : undefined,
    contentLength: length === undefined ? undefined : Number(length),
    version: etag ?? modified,
    body: reply
  }
}

const refusal = ({ statusCode = 0, headers }: IncomingMessage): Error => {
  const cure =
    statusCode === 401 || statusCode === 403 ? '. Check the credentials, and that a signed URL has not expired' : ''
  return refusalOf(statusCode, cure, headers['retry-after'])
}

const notFound = (file: string): Failure =>
  new Failure({
    _tag: 'FileNotFound',
    file,
    message: `the server has no ${file}. Check the URL. HTTP has no folders or globs: give an array of URLs.`
  })

const statusOf = (size: number, version: string): FileStatus => ({
  kind: 'file',
  size,
  modified: 0,
  blockSize: BLOCK_SIZE,
  version
})

const bytesOf = (kept: Download, { start, end }: Range): Uint8Array => {
  const bytes = new Uint8Array(end - start)
  kept.bytes.copyTo(bytes, start)
  return bytes
}

export class HttpStore {
  private readonly paths = new Map<string, string>()
  private readonly urls = new Map<string, URL>()
  /** How many URLs have been seen that differ only in what a path leaves out. */
  private readonly twins = new Map<string, number>()
  private readonly downloads = new Map<string, Download>()

  constructor(
    private readonly requests: Requests,
    private readonly tempDir: string | undefined
  ) {}

  resolve(text: string): string {
    const url = urlOf(text)
    // Nothing is at this path, so a listing goes on to cut the text at its commas.
    if (LIST_OF_URLS.test(text)) return `${url.protocol}//list@${url.host}/`
    const known = this.paths.get(url.href)
    if (known !== undefined) return known
    const plain = url.origin + url.pathname
    const count = (this.twins.get(plain) ?? 0) + 1
    const path = count === 1 ? plain : plain.replace('//', `//${count}@`)
    this.twins.set(plain, count)
    this.paths.set(url.href, path)
    this.urls.set(path, url)
    return path
  }

  /** Asks for one byte, and not with HEAD, which a signed URL does not allow and which says nothing sure about ranges. */
  async stat(stops: Stops, path: string): Promise<FileStatus | undefined> {
    const url = this.urls.get(path)
    // A server has only the URLs that were resolved, so no journal is looked for on the web.
    if (url === undefined) return undefined
    return this.requests.run(stops, { verb: 'read', path }, async (attempt) => {
      const reply = await get(url, { range: 'bytes=0-0' }, attempt.signal)
      if (reply.statusCode !== PARTIAL && reply.statusCode !== NOT_SATISFIABLE) {
        const status = await this.keep(reply, path, attempt)
        // Some servers and caches send the range with the status of a whole file.
        return status.size === 1 ? this.keep(await get(url, {}, attempt.signal), path, attempt) : status
      }
      const content = contentOf(reply)
      const size = reply.statusCode === PARTIAL && codingsOf(reply).length === 0 ? extentOf(content).size : undefined
      if (content.contentLength === 1) reply.on('error', () => undefined).resume()
      else reply.destroy()
      // Without a validator, two ranges could be of two versions.
      if (size !== undefined && content.version !== undefined) return statusOf(size, content.version)
      return this.keep(await get(url, {}, attempt.signal), path, attempt)
    })
  }

  async read(stops: Stops, file: Version, range: Range): Promise<Uint8Array> {
    const { path, version = '' } = file
    const url = this.urls.get(path) as URL
    const kept = this.downloads.get(path)
    if (kept?.version === version) return bytesOf(kept, range)
    if (version.startsWith(HASHED)) throw changed(path)
    // If-Match compares strongly, so a weak tag or a date is compared here, with that of the reply.
    const condition = version.startsWith('"') ? { 'if-match': version } : {}
    const request = async (headers: { readonly range?: string }, signal: AbortSignal): Promise<IncomingMessage> => {
      const reply = await get(url, { ...headers, ...condition }, signal)
      const { statusCode: status } = reply
      if (status === FAILED_PRECONDITION || status === NOT_SATISFIABLE || GONE.has(status)) throw changed(path)
      if (status !== OK && status !== PARTIAL) throw refusal(reply)
      return reply
    }
    try {
      return await readRange(this.requests, stops, file, range, async (asked, signal) => {
        const reply = await request({ range: asked }, signal)
        if (codingsOf(reply).length > 0) throw new Refusal(NEEDS_WHOLE, 'the server compresses a range')
        // With no length it could be the file, the range alone, or a page that asks to log in.
        if (reply.statusCode === OK && reply.headers['content-length'] === undefined)
          throw new Refusal(NEEDS_WHOLE, 'the server does not say what part it sends')
        return contentOf(reply)
      })
    } catch (thrown) {
      if (!hasCode(thrown, NEEDS_WHOLE)) throw thrown
    }
    // A server may compress all but its short replies, and only a whole reply can be decoded.
    await this.requests.run(stops, { verb: 'read', path }, async (attempt) => {
      const reply = await request({}, attempt.signal)
      const { bytes } = await download(reply, path, attempt, this.tempDir)
      const isSame = bytes.size === file.size && isOfVersion(contentOf(reply), file)
      if (isSame) this.remember(path, { bytes, version })
      else throw (bytes.close(), changed(path))
    })
    return this.read(stops, file, range)
  }

  close(): void {
    for (const { bytes } of this.downloads.values()) bytes.close()
  }

  private async keep(reply: IncomingMessage, path: string, attempt: Attempt): Promise<FileStatus> {
    if (GONE.has(reply.statusCode)) throw notFound(path)
    if (reply.statusCode !== OK && reply.statusCode !== NO_CONTENT) throw refusal(reply)
    const whole = await download(reply, path, attempt, this.tempDir)
    this.remember(path, whole)
    return statusOf(whole.bytes.size, whole.version)
  }

  private remember(path: string, whole: Download): void {
    this.downloads.get(path)?.bytes.close()
    this.downloads.set(path, whole)
  }
}
