const rotateLeft = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits))

/** One round of MurmurHash3. */
export const mix = (hash: number, word: number): number => {
  const scrambled = Math.imul(rotateLeft(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593)
  return (Math.imul(rotateLeft(hash ^ scrambled, 13), 5) + (0xe6546b64 | 0)) | 0
}

/** The last step of MurmurHash3. */
export const finish = (hash: number, length: number): number => {
  let h = hash ^ length
  h = Math.imul(h ^ (h >>> 16), 0x85ebca6b)
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35)
  return h ^ (h >>> 16)
}
