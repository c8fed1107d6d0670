/** One object on its way to S3: in one request if it is small, and else as a multipart upload. */
import type { CompletedPart } from '@aws-sdk/client-s3'
import { hasCode } from '../errors.js'
import type { Stops } from '../remote/calls.js'
import { addressOf, type Client, type Send } from './client.js'
import { head } from './reading.js'

/** Gives the ETag of the part. */
export type SendPart = (part: {
  Bucket: string
  Key: string
  UploadId: string
  PartNumber: number
}) => Send<string | undefined>

export const abortUpload = async (client: Client, stops: Stops, path: string, UploadId?: string): Promise<void> => {
  try {
    await client.send(stops, { verb: 'abort the upload of', path }, (s3, options) =>
      s3.abortMultipartUpload({ ...addressOf(path), UploadId }, options)
    )
  } catch (thrown) {
    if (!hasCode(thrown, 'ENOENT')) throw thrown
  }
}

export class Upload {
  private id: Promise<string> | undefined
  private readonly parts: Array<Promise<CompletedPart>> = []
  private size = 0
  private closing: Promise<unknown> | undefined

  constructor(
    private readonly client: Client,
    private readonly path: string
  ) {}

  /** Parts are numbered in the order of these calls, and travel side by side. */
  async add(stops: Stops, bytes: number, send: SendPart): Promise<void> {
    const { client, path } = this
    stops.hurry?.throwIfAborted()
    // It is not cut off by `hurry`, since only its answer names the upload that then has to be aborted.
    this.id ??= client
      .send(stops, { verb: 'create', path }, (s3, options) => s3.createMultipartUpload(addressOf(path), options))
      .then(({ UploadId = '' }) => UploadId)
    const PartNumber = this.parts.length + 1
    const part = this.id.then(async (UploadId) => {
      const sending = send({ ...addressOf(path), UploadId, PartNumber })
      const ETag = await client.send({ signal: stops.hurry ?? stops.signal }, { verb: 'write', path, bytes }, sending)
      return { PartNumber, ETag }
    })
    this.parts.push(part)
    this.size += bytes
    await part
  }

  write(stops: Stops, Body: Uint8Array): Promise<void> {
    return this.add(
      stops,
      Body.length,
      (part) => async (s3, options) => (await s3.uploadPart({ ...part, Body }, options)).ETag
    )
  }

  async close(stops: Stops, Body: Uint8Array): Promise<void> {
    const { client, path, id } = this
    const subject = { verb: 'write', path, bytes: Body.length }
    await (this.closing =
      id === undefined
        ? client.send(stops, subject, (s3, options) => s3.putObject({ ...addressOf(path), Body }, options))
        : this.complete(stops, id, Body))
  }

  /** Waits for the requests under way first, since a part that arrives later would stay. */
  async abort(stops: Stops): Promise<void> {
    const [id, closing] = await Promise.allSettled([this.id, this.closing, ...this.parts])
    const isComplete = this.closing !== undefined && closing.status === 'fulfilled'
    if (isComplete || id.status === 'rejected' || id.value === undefined) return
    await abortUpload(this.client, stops, this.path, id.value)
  }

  private async complete(stops: Stops, id: Promise<string>, lastBytes: Uint8Array): Promise<void> {
    const { client, path } = this
    if (lastBytes.length > 0) await this.write(stops, lastBytes)
    const Parts = await Promise.all(this.parts)
    const input = { ...addressOf(path), UploadId: await id, MultipartUpload: { Parts } }
    try {
      const subject = { verb: 'write', path, bytes: this.size / 100 }
      await client.send(stops, subject, (s3, options) => s3.completeMultipartUpload(input, options))
    } catch (thrown) {
      // An attempt whose answer was lost may have completed it.
      const found = hasCode(thrown, 'ENOENT') ? await head(client, stops, path).catch(() => undefined) : undefined
      if (found?.size !== this.size) throw thrown
    }
  }
}
