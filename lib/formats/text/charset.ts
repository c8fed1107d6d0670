/** Which encoding a file has, and strict decoding. */
import * as standard from '@exodus/bytes/encoding-browser.js'
import { Failure, invalidArgument } from '../../algebra/error.js'
import { corrupt } from '../../io/errors.js'
import { hexOf } from '../../support/hex.js'
import { decodeUtf8 } from './bytes.js'

/** Text as code units. In every encoding that we read, a line break or a quote is one unit and part of no other. */
export type Units = Uint8Array | Uint16Array

/** An encoding, with what is needed to find records in its bytes. */
export interface Charset {
  readonly name: string
  /** Bytes in a unit. */
  readonly width: 1 | 2
  /** Every ASCII character is its one byte, and that byte is part of no other character. */
  readonly isAsciiSafe: boolean
  /** The whole units in bytes that start at an even address. */
  readonly units: (bytes: Uint8Array) => Units
  /** An ASCII character as `units` shows it. */
  readonly unitOf: (character: string) => number
  /** Nothing, if the bytes are not valid. */
  readonly decode: (bytes: Uint8Array) => string | undefined
}

/** Node's own decoders of the legacy encodings depart from the Encoding Standard: its `euc-kr` lacks most of Hangul. */
const decoderFor = (name: string, fatal: boolean): InstanceType<typeof TextDecoder> =>
  new (/^utf-?(?:8|16)/i.test(name) ? TextDecoder : standard.TextDecoder)(name, { fatal, ignoreBOM: true })

const strictDecoder = (name: string): InstanceType<typeof TextDecoder> => decoderFor(name, true)

const decodeAs = (name: string): Charset['decode'] => {
  if (name === 'utf-8') return decodeUtf8
  return (bytes) => {
    try {
      return strictDecoder(name).decode(bytes)
    } catch {
      return undefined
    }
  }
}

const narrow = (name: string): Charset => ({
  name,
  width: 1,
  isAsciiSafe: /^(?:utf-8$|windows-|iso-8859-|koi8-)/.test(name),
  units: (bytes) => bytes,
  unitOf: (character) => character.charCodeAt(0),
  decode: decodeAs(name)
})

const wide = (name: string): Charset => {
  const units = (bytes: Uint8Array): Units => new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length >> 1)
  const unit = (code: number): number => units(name === 'utf-16le' ? Uint8Array.of(code, 0) : Uint8Array.of(0, code))[0]
  return {
    name,
    width: 2,
    isAsciiSafe: false,
    units,
    unitOf: (character) => unit(character.charCodeAt(0)),
    decode: decodeAs(name)
  }
}

/** Names from Node, Python and Java that the Encoding Standard lacks. */
const ALIASES: ReadonlyMap<string, string> = new Map([
  ['utf16', 'utf-16le'],
  ['utf16le', 'utf-16le'],
  ['utf16be', 'utf-16be'],
  ['ucs2', 'utf-16le'],
  ['utf8sig', 'utf-8'],
  ['latin1', 'windows-1252'],
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp949', 'euc-kr'],
  ['cp950', 'big5']
])

const charsetNamed = (label: string): Charset => {
  if (label === 'utf-8') return narrow(label)
  try {
    const name = strictDecoder(ALIASES.get(label.toLowerCase().replace(/[-_]/g, '')) ?? label).encoding
    return name.startsWith('utf-16') ? wide(name) : narrow(name)
  } catch {
    throw invalidArgument(
      `the encoding ${JSON.stringify(label)} is unknown. Use a name such as 'utf-8', 'utf-16le', 'windows-1252' or 'gbk'.`
    )
  }
}

/** How some other formats start, in hexadecimal. */
const SIGNATURES: ReadonlyArray<readonly [RegExp, string]> = [
  [/^d0cf11e0a1b11ae1/, 'an Office document. Export it as CSV or text'],
  [/^53455106/, 'a SequenceFile. Read it with sequenceFile'],
  [/^(fffe0000|0000feff)/, 'UTF-32. Convert it to UTF-8']
]

const MARKS: ReadonlyArray<readonly [string, string]> = [
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be']
]

/** Latin text in UTF-16 is also valid UTF-8, with a NUL beside every letter. No one means that. */
const unmarkedUtf16 = (file: string, head: Uint8Array): string | undefined => {
  if (!head.includes(0)) return undefined
  const zeros = (parity: number): number => head.filter((byte, i) => byte === 0 && i % 2 === parity).length
  const [even, odd] = [zeros(0), zeros(1)]
  if (Math.max(even, odd) < Math.max(2, head.length / 4) || Math.min(even, odd) > head.length / 20) return undefined
  const { name, units, unitOf } = wide(odd > even ? 'utf-16le' : 'utf-16be')
  if (units(head).some((unit) => unit === unitOf('\n') || unit === unitOf('\r'))) return name
  const message = `${file} looks like UTF-16 with no byte-order mark. Set { encoding: '${name}' }, or else 'utf-8'.`
  throw new Failure({ _tag: 'BadEncoding', file, offset: 0, line: 1, message })
}

/** A byte-order mark wins over the option, so that one folder can hold files of both kinds. */
export const detectCharset = (
  file: string,
  head: Uint8Array,
  encoding: string | undefined
): { readonly charset: Charset; readonly markLength: number } => {
  const chosen = encoding === undefined ? undefined : charsetNamed(encoding)
  const start = hexOf(head.subarray(0, 16))
  const other = SIGNATURES.find(([signature]) => signature.test(start))
  if (other !== undefined) throw corrupt(file, 0, `this is not a text file that can be read, but ${other[1]}.`)
  const mark = MARKS.find(([bytes]) => start.startsWith(bytes))
  if (mark !== undefined) return { charset: charsetNamed(mark[1]), markLength: mark[0].length / 2 }
  return { charset: chosen ?? charsetNamed(unmarkedUtf16(file, head) ?? 'utf-8'), markLength: 0 }
}

/** Puts U+FFFD in the place of what is not valid. */
export const decodeReplacing = ({ name }: Charset, bytes: Uint8Array): string => decoderFor(name, false).decode(bytes)

/** Where the first invalid character starts, in bytes that `decode` refused. */
export const firstInvalidByte = ({ name }: Charset, bytes: Uint8Array): number => {
  const decodedLength = (length: number): number => {
    try {
      return strictDecoder(name).decode(bytes.subarray(0, length), { stream: true }).length
    } catch {
      return -1
    }
  }
  let valid = 0
  for (let invalid = bytes.length + 1; invalid - valid > 1;) {
    const middle = (valid + invalid) >>> 1
    if (decodedLength(middle) < 0) invalid = middle
    else valid = middle
  }
  // The last few bytes may only begin a character.
  const complete = decodedLength(valid)
  while (valid > 0 && decodedLength(valid - 1) === complete) valid--
  return valid
}
