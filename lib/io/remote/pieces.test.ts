import fc from 'fast-check'
import { expect, test } from 'vitest'
import { cutter } from '../cutter.js'
import { partSize } from './calls.js'
import { Pieces } from './pieces.js'
import { newStopper } from './requests.js'
import { Spool } from './spool.js'
import { sharingTails } from './shared-reads.js'

const MIB = 2 ** 20
const content = Buffer.alloc(100 * MIB, Buffer.from(Array.from({ length: 251 }, (_, i) => i)))

const opened = (size, keepsAll, until = Infinity) => {
  const fetched = []
  const fetch = (_, range) => {
    fetched.push(range)
    return { copyTo: (buffer, offset) => content.copy(buffer, 0, range.start + offset, range.end) }
  }
  const reader = new Pieces({ path: 'a', size }, { fetch, keepsAll }).open({ until, wholeUpTo: 0 }, () => undefined)
  return { reader, fetched, bytes: () => fetched.reduce((sum, { start, end }) => sum + end - start, 0) }
}

test('any reads, after any hint, give the bytes of the file, and fetch none that it lacks', () => {
  const position = fc.nat(content.length)
  const range = fc.tuple(position, fc.nat(3 * MIB)).map(([start, length]) => ({ start, end: start + length }))
  const law = fc.property(position, fc.boolean(), fc.array(range), fc.array(range), (size, keepsAll, hint, reads) => {
    const { reader, fetched } = opened(size, keepsAll)
    reader.expect(hint)
    for (const { start, end } of [...hint, ...reads].flatMap((one) => [
      one,
      { start: one.end, end: one.end + 99_999 }
    ])) {
      const buffer = Buffer.allocUnsafe(end - start)
      const got = buffer.subarray(0, reader.read(buffer, start))
      expect(got.equals(content.subarray(0, size).subarray(start, end))).toBe(true)
    }
    expect(fetched.filter(({ start, end }) => start >= end || end > size)).toEqual([])
  })
  fc.assert(law, { seed: 1, numRuns: 30 })
})

test('a split is fetched once, ahead of its reader, in few requests, and with little beyond it', () => {
  const { reader, fetched, bytes } = opened(content.length, false, 80 * MIB)
  const buffer = Buffer.alloc(MIB / 16)
  for (let at = 0; at < 80 * MIB; at += buffer.length) {
    if (at > MIB) expect(fetched.at(-1).end).toBeGreaterThan(Math.min(at + MIB, 80 * MIB))
    reader.read(buffer, at)
  }
  expect([bytes() / MIB, fetched.length < 40]).toEqual([80 + 1 / 16, true])
})

test('large columns that are read in turns are each fetched once', () => {
  const { reader, bytes } = opened(content.length, false)
  const columns = Array.from({ length: 12 }, (_, i) => ({ start: 8 * i * MIB, end: (8 * i + 7) * MIB }))
  reader.expect(columns)
  const buffer = Buffer.alloc(MIB / 4)
  for (let at = 0; at < 7 * MIB; at += buffer.length) for (const { start } of columns) reader.read(buffer, start + at)
  expect(bytes()).toBe(12 * 7 * MIB)
})

test("short reads of a large file's tail share their requests", async () => {
  const [file, stops, asked] = [{ path: 'a', size: content.length }, { signal: newStopper().signal }, []]
  const read = sharingTails(async (_, __, range) => (asked.push(range), content.subarray(range.start, range.end)))
  const ranges = Array.from({ length: 190 }, (_, i) => ({
    start: file.size - 1000 * (i + 1),
    end: file.size - 1000 * i
  }))
  const found = await Promise.all(ranges.map((range) => read(stops, file, range)))
  expect(Buffer.concat(found.reverse()).equals(content.subarray(-190_000))).toBe(true)
  expect(asked).toHaveLength(3)
})

test('a spool gives back what is in memory, on disk, or in both', () => {
  const spool = new Spool(1000, undefined)
  for (let at = 0; at < 3000; at += 300) spool.append(content.subarray(at, at + 300))
  for (const [start, end] of [
    [0, 10],
    [250, 950],
    [899, 3000],
    [2000, 2001]
  ]) {
    const buffer = Buffer.alloc(end - start)
    spool.copyTo(buffer, start)
    expect(buffer).toEqual(content.subarray(start, end))
  }
  spool.close()
})

test('all parts but the last have the same size, above the 5 MiB that S3 asks for', () => {
  const sent = []
  const parts = cutter(partSize, (part) => sent.push(part))
  for (let at = 0; at < 21_000_000; at += 700_000) parts.write(content.subarray(at, at + 700_000))
  expect(sent.map(({ length }) => length)).toEqual([8 * MIB, 8 * MIB])
  parts.close()
  expect(Buffer.concat(sent).equals(content.subarray(0, 21_000_000))).toBe(true)
})
