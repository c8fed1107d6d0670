const DIGITS = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'))

/** Two lower-case digits for each byte. */
export const hexOf = (bytes: Uint8Array, separator = ''): string => {
  let hex = ''
  for (let at = 0; at < bytes.length; at++) hex += (at === 0 ? '' : separator) + DIGITS[bytes[at]]
  return hex
}
