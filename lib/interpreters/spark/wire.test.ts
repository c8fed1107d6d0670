import { openSync } from 'node:fs'
import { devNull } from 'node:os'
import { expect, test } from 'vitest'
import { Channel, deframer, frame, listOf } from './wire.js'

test('a message is its size, its name and its fields, big-endian', () => {
  const expected = '0000001d 00000002 6869 3ff0000000000000 3ff0000000000000 00000003 e28692'
  expect(Buffer.concat(frame('hi', 1, listOf(['→']))).toString('hex')).toBe(expected.replaceAll(' ', ''))
})

test.each([1, 3, 4, 7, 1000])('messages arrive whole from chunks of %i bytes', (size) => {
  const stream = Buffer.concat([...frame('page', 2 ** 40, Uint8Array.of(1, 2, 3)), ...frame('page', -1, '')])
  const received = []
  const take = deframer((message) => received.push([message.name, message.number(), [...message.bytes()]]))
  for (let at = 0; at < stream.length; at += size) take(stream.subarray(at, at + size))
  expect(received).toEqual([
    ['page', 2 ** 40, [1, 2, 3]],
    ['page', -1, []]
  ])
})

test('a closed channel leaves its descriptors alone', () => {
  const channel = new Channel(openSync(devNull, 'r'), openSync(devNull, 'w'), () => {
    throw new Error('the other side has gone')
  })
  channel.close()
  expect(() => channel.ask('file')).toThrow('the other side has gone')
})
