/** Keys seen as files and folders, as Hadoop's S3A sees them: a folder is a prefix, or an empty key that ends in `/`. */
import type { FileStatus, FolderEntry } from '../../algebra/host.js'
import { journaledName } from '../commit/copy/journal.js'
import { changed, hasCode } from '../errors.js'
import { BLOCK_SIZE, FOLDER } from '../files.js'
import { nameOf } from '../path.js'
import type { Range, Stops, Version } from '../remote/calls.js'
import { type Content, readRange } from '../remote/ranges.js'
import { Refusal } from '../remote/requests.js'
import { addressOf, type Client, OTHER_VERSION } from './client.js'

const LONGEST_KEY = 1024

/** A listing has milliseconds, and the headers of one object have not. */
const fileStatus = (size = 0, modified?: Date, version?: string): FileStatus => ({
  kind: 'file',
  size,
  modified: Math.floor((modified?.getTime() ?? 0) / 1000) * 1000,
  blockSize: BLOCK_SIZE,
  version
})

export const prefixOf = (key: string): string => (key === '' ? '' : `${key}/`)

/** An entry's `name` is the rest of its key. Without a delimiter, a page has the keys at every depth. */
export async function* pagesBelow(
  client: Client,
  stops: Stops,
  path: string,
  query: { readonly Delimiter?: '/'; readonly MaxKeys?: number }
): AsyncGenerator<ReadonlyArray<FolderEntry>, void> {
  const { Bucket, Key } = addressOf(path)
  const Prefix = prefixOf(Key)
  let ContinuationToken: string | undefined
  do {
    const input = { Bucket, Prefix, ContinuationToken, EncodingType: 'url', ...query } as const
    const page = await client.send(stops, { verb: 'list', path }, async (s3, options) => {
      const answer = await s3.listObjectsV2(input, options)
      const isStuck = [undefined, '', input.ContinuationToken].includes(answer.NextContinuationToken)
      if (answer.IsTruncated === undefined && answer.Name === undefined && answer.Contents === undefined)
        throw new Refusal('EPROTO', 'the reply is not a listing. Check s3.endpoint')
      if (answer.IsTruncated === true && isStuck) throw new Refusal('EPROTO', 'a listing does not say where it goes on')
      return answer
    })
    const nameOf = (key = ''): string =>
      (page.EncodingType === 'url' ? decodeURIComponent(key.replaceAll('+', ' ')) : key).slice(Prefix.length)
    yield [
      ...(page.Contents ?? []).map((item) => ({
        ...fileStatus(item.Size, item.LastModified, item.ETag),
        name: nameOf(item.Key)
      })),
      ...(page.CommonPrefixes ?? []).map((item) => ({ ...FOLDER, name: nameOf(item.Prefix) }))
    ]
    ContinuationToken = page.IsTruncated === true ? page.NextContinuationToken : undefined
  } while (ContinuationToken !== undefined)
}

export const list = async (client: Client, stops: Stops, folder: string): Promise<ReadonlyArray<FolderEntry>> => {
  const entries: Array<FolderEntry> = []
  for await (const page of pagesBelow(client, stops, folder, { Delimiter: '/' })) {
    for (const entry of page) {
      const { kind, name } = entry
      // No path can name a key with two slashes in a row, so it is neither a file nor a folder.
      if (name === '/') entries.push({ ...entry, kind: 'other' })
      else if (name.endsWith('/')) entries.push({ ...FOLDER, name: name.slice(0, -1) })
      else if (name !== '' && kind === 'file' && !name.endsWith('_$folder$')) entries.push(entry)
    }
  }
  return entries
}

export const head = async (client: Client, stops: Stops, path: string): Promise<FileStatus> => {
  const found = await client.send(stops, { verb: 'look at', path }, (s3, options) =>
    s3.headObject(addressOf(path), options)
  )
  return fileStatus(found.ContentLength, found.LastModified, found.ETag)
}

const isFolder = async (client: Client, stops: Stops, path: string): Promise<boolean> => {
  // A page can be empty and yet not the last.
  for await (const page of pagesBelow(client, stops, path, { MaxKeys: 1 })) if (page.length > 0) return true
  return addressOf(path).Key === ''
}

export const stat = async (client: Client, stops: Stops, path: string): Promise<FileStatus | undefined> => {
  const { Key } = addressOf(path)
  if (Buffer.byteLength(Key) > LONGEST_KEY) return undefined
  let denial: { readonly thrown: unknown } | undefined
  try {
    if (Key !== '') return await head(client, stops, path)
  } catch (thrown) {
    // Rights to `data/*` do not extend to the key `data`.
    if (hasCode(thrown, 'EACCES')) denial = { thrown }
    else if (!hasCode(thrown, 'ENOENT')) throw thrown
  }
  try {
    // Each listing looks for journals, which are never folders.
    if (journaledName(nameOf(path)) === undefined && (await isFolder(client, stops, path))) return FOLDER
  } catch (thrown) {
    if (!hasCode(thrown, 'ENOENT')) throw thrown
  }
  if (denial !== undefined) throw denial.thrown
  return undefined
}

export const read = async (client: Client, stops: Stops, file: Version, range: Range): Promise<Uint8Array> => {
  const get = (Range: string, signal: AbortSignal): Promise<Content> =>
    client.attempt(signal, async (s3, options) => {
      const found = await s3.getObject({ ...addressOf(file.path), Range, IfMatch: file.version }, options)
      return {
        contentRange: found.ContentRange,
        contentLength: found.ContentLength,
        version: file.version === undefined ? undefined : found.ETag,
        body: found.Body as Content['body']
      }
    })
  try {
    return await readRange(client.requests, stops, file, range, get)
  } catch (thrown) {
    throw hasCode(thrown, OTHER_VERSION) || hasCode(thrown, 'ENOENT') ? changed(file.path) : thrown
  }
}
