/** Code that reads one token of JSON at `p`, where `c` is the byte. */
import { viewOf } from '../../support/bytes.js'
import { EXACT_DIGITS } from '../rounding.js'
import { encodeUtf8 } from '../text/bytes.js'
import { DIGITS } from '../text/compiled.js'

/** Whether the bytes at `p` are the key in its quotes. A mismatch shows before a load can pass the end of the line. */
export const isKey = (key: string): readonly [test: string, length: number] => {
  const bytes = encodeUtf8(JSON.stringify(key))
  const view = viewOf(bytes)
  const tests =
    bytes.length < 4
      ? [...bytes].map((byte, at) => `bytes[p + ${at}] === ${byte}`)
      : Array.from({ length: Math.ceil(bytes.length / 4) }, (_, i) => Math.min(4 * i, bytes.length - 4)).map(
          (at) => `view.getInt32(p + ${at}, true) === ${view.getInt32(at, true)}`
        )
  return [tests.join(' && '), bytes.length]
}

/** Plain digits are read here. Any other spelling goes on to the cache. */
export const numberCode = (target: string, check: string): string =>
  `if (c === 45 || (c >= 48 && c <= 57)) {
    if (negative = c === 45) c = bytes[++p]
    const most = c === 48 ? 1 : ${EXACT_DIGITS}
    digits = p; n = 0
    ${DIGITS}
    digits = p - digits
    if (digits > most) digits = 0
    if (c === 46 && digits > 0) {
      let decimals = ++p
      c = bytes[p]
      ${DIGITS}
      decimals = p - decimals
      digits = decimals === 0 ? 0 : digits + decimals
      if (decimals <= ${EXACT_DIGITS}) n /= POWERS_OF_TEN[decimals]
    }
    if (digits > 0 && digits <= ${EXACT_DIGITS} && (c | 32) !== 101) {
      ${target} = negative ? -n : n
      ${check}
      break scalar
    }
    c = bytes[p = s]
  }`
