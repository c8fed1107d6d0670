/** All that changes a bucket. */
import type { Content, Move } from '../../algebra/host.js'
import { cutter } from '../cutter.js'
import { hasCode } from '../errors.js'
import { child, isWithin } from '../path.js'
import { type Changes, partSize, type Serving, type Stops } from '../remote/calls.js'
import { forAll } from '../remote/requests.js'
import { addressOf, type Client, INVALID } from './client.js'
import { head, pagesBelow, prefixOf, read } from './reading.js'
import { abortUpload, Upload } from './upload.js'

const NO_BYTES = new Uint8Array(0)
const JOINED_AT_ONCE = 8 * 2 ** 20
const COPIED_PART = 2 ** 30
/** For the time limit of a copy. Its size is not known, and it is made within the store. */
const AS_SLOW_AS_UPLOADING = 16 * 2 ** 20

const copySourceOf = (path: string): string => {
  const { Bucket, Key } = addressOf(path)
  return `${Bucket}/${Key.split('/').map(encodeURIComponent).join('/')}`
}

export class Writing implements Serving<Changes> {
  /** Those that are neither complete nor aborted. */
  private readonly uploads = new Map<string, Upload>()

  constructor(private readonly client: Client) {}

  write(stops: Stops, path: string, bytes: Uint8Array): Promise<void> {
    return this.uploadTo(path).write(stops, bytes)
  }

  async close(stops: Stops, path: string, lastBytes: Uint8Array): Promise<void> {
    await this.uploadTo(path).close(stops, lastBytes)
    this.uploads.delete(path)
  }

  createAll(stops: Stops, _first: string, files: Parameters<Changes['createAll']>[1]): Promise<void> {
    return forAll(files, ([path, pieces]) => this.join(stops, path, pieces))
  }

  move(stops: Stops, _folder: string, moves: ReadonlyArray<Move>): Promise<void> {
    return forAll(moves, async ([from, to]) => {
      await this.copy(stops, from, to)
      await this.delete(stops, from)
    })
  }

  async remove(stops: Stops, path: string): Promise<void> {
    await this.abortWithin(stops, (other) => isWithin(path, other))
    if (path.includes('.saving-')) await this.abortForeign(stops, path)
    let isFolder = false
    for await (const page of pagesBelow(this.client, stops, path, {})) {
      await forAll(page, ({ name }) => this.delete(stops, child(path, name)))
      isFolder ||= page.length > 0
    }
    // Rights to `data/*` do not extend to the key `data`.
    await this.delete(stops, path).catch((thrown: unknown) => {
      if (!isFolder || !hasCode(thrown, 'EACCES')) throw thrown
    })
  }

  removeAll(stops: Stops, _first: string, paths: ReadonlyArray<string>): Promise<void> {
    return forAll(paths, (path) => this.delete(stops, path))
  }

  mkdir(stops: Stops, path: string): Promise<void> {
    return this.close(stops, child(path, ''), NO_BYTES)
  }

  abortWithin(stops: Stops, holds: (path: string) => boolean): Promise<void> {
    return forAll(
      [...this.uploads].filter(([path]) => holds(path)),
      async ([path, upload]) => {
        await upload.abort(stops)
        this.uploads.delete(path)
      }
    )
  }

  private uploadTo(path: string): Upload {
    const upload = this.uploads.get(path) ?? new Upload(this.client, path)
    this.uploads.set(path, upload)
    return upload
  }

  /** A part has to have 5 MiB, which a piece may lack, so the bytes pass through here. */
  private async join(stops: Stops, path: string, pieces: ReadonlyArray<Content>): Promise<void> {
    const sending: Array<Promise<void>> = []
    const inBackground = (sent: Promise<void>): void => void (sending.push(sent), sent.catch(() => undefined))
    const parts = cutter(
      partSize,
      (bytes) => inBackground(this.write(stops, path, bytes)),
      (bytes) => inBackground(this.close(stops, path, bytes))
    )
    const reading = { signal: stops.hurry ?? stops.signal }
    for (const piece of pieces) {
      if (!('path' in piece)) parts.write(piece)
      for (let start = 0; 'path' in piece && start < piece.size; start += JOINED_AT_ONCE) {
        parts.write(
          await read(this.client, reading, piece, { start, end: Math.min(start + JOINED_AT_ONCE, piece.size) })
        )
        while (sending.length > 2) await sending.shift()
      }
    }
    parts.close()
    await Promise.all(sending)
  }

  private async delete(stops: Stops, path: string): Promise<void> {
    await this.client.send(stops, { verb: 'remove', path }, (s3, options) => s3.deleteObject(addressOf(path), options))
  }

  /** It is not hurried: a copy that lands after it was given up would undo the commit's rollback. */
  private async copy({ signal }: Stops, from: string, to: string): Promise<void> {
    const { client } = this
    const [stops, CopySource] = [{ signal }, copySourceOf(from)]
    try {
      await client.send(stops, { verb: 'move', path: from, bytes: AS_SLOW_AS_UPLOADING }, (s3, options) =>
        s3.copyObject({ ...addressOf(to), CopySource }, options)
      )
    } catch (thrown) {
      // One request copies at most 5 GiB.
      const size = hasCode(thrown, INVALID) ? (await head(client, stops, from)).size : 0
      if (size === 0) throw thrown
      const upload = this.uploadTo(to)
      const starts = Array.from({ length: Math.ceil(size / COPIED_PART) }, (_, i) => i * COPIED_PART)
      await forAll(starts, (start) =>
        upload.add(stops, AS_SLOW_AS_UPLOADING, (part) => async (s3, options) => {
          const CopySourceRange = `bytes=${start}-${Math.min(start + COPIED_PART, size) - 1}`
          return (await s3.uploadPartCopy({ ...part, CopySource, CopySourceRange }, options)).CopyPartResult?.ETag
        })
      )
      await this.close(stops, to, NO_BYTES)
    }
  }

  /** The uploads that a killed save left in its staging folder. To list them takes a right that a user may lack. */
  private async abortForeign(stops: Stops, path: string): Promise<void> {
    const { Bucket, Key } = addressOf(path)
    const Prefix = prefixOf(Key)
    try {
      const { Uploads = [] } = await this.client.send(stops, { verb: 'list the uploads to', path }, (s3, options) =>
        s3.listMultipartUploads({ Bucket, Prefix }, options)
      )
      const own = Uploads.filter((upload) => upload.Key?.startsWith(Prefix) === true)
      await forAll(own, ({ Key = '', UploadId }) =>
        abortUpload(this.client, stops, child(path, Key.slice(Prefix.length)), UploadId)
      )
    } catch (thrown) {
      if (stops.signal.aborted || stops.hurry?.aborted === true) throw thrown
    }
  }
}
