import { expect, test } from 'vitest'
import { linesOf } from './lines.js'

test('every short text splits as at a pattern', () => {
  const texts = (length) =>
    length === 0 ? [''] : texts(length - 1).flatMap((text) => [...'a\r\n'].map((c) => text + c))
  const all = [0, 1, 2, 3, 4].flatMap(texts)
  const byPattern = (text) => Array.from(text.matchAll(/(?!$)([^\r\n]*)(?:\r\n|\r|\n|$)/g), ([, line]) => line)
  expect(all.map(linesOf)).toEqual(all.map(byPattern))
})
