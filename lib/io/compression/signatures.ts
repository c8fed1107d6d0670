/** Files that would otherwise be read as lines of junk. */
import type { Failure } from '../../algebra/error.js'
import { hexOf } from '../../support/hex.js'
import { shellPath } from '../../support/shell.js'
import { corrupt } from '../errors.js'
import type { Compression } from './compression.js'

/** A tar archive's mark starts at byte 257, and all others lie in the first 16 bytes. */
const [FIRST_BYTES, TAR_MARK] = [16, 257]
export const HEAD_BYTES = TAR_MARK + 8

/** The advice to run a command on a file. */
export const unpackWith = (command: string, path: string): string => `Run ${command} ${shellPath(path)} to unpack it`

/** `reason` is a clause, and may go on to the cure. */
export const cannotRead = (path: string, reason: string): Failure =>
  corrupt(path, 0, `this file cannot be read here, because ${reason}.`)

/** The first bytes in hexadecimal, with those from 257 on after a space; the end of the name; what it is; what unpacks it. */
type Other = readonly [signature: RegExp | undefined, suffix: RegExp | undefined, what: string, command?: string]

const others: ReadonlyArray<Other> = [
  [/ 7573746172(00|202000)/, /\.(tar(\.\w+)?|tgz|tbz2?|txz|tzst)$/, 'a tar archive', 'tar -xf'],
  [/^504b0304/, /\.zip$/, 'a zip archive or a spreadsheet. Export a spreadsheet as CSV, and name an archive .zip'],
  [/^377abcaf271c/, /\.7z$/, 'a 7z archive', '7z x'],
  [/^526172211a07/, /\.rar$/, 'a RAR archive', 'unrar x'],
  [/^fd377a585a00/, /\.xz$/, 'xz data', 'xz -dk'],
  [/^5d0000..0.ffffffffffffffff/, /\.lzma$/, 'LZMA data', 'xz -dk'],
  [/^4c5a495001/, /\.lz$/, 'lzip data', 'lzip -dk'],
  [/^894c5a4f000d0a/, /\.lzo(_deflate)?$/, 'LZO data', 'lzop -d'],
  [/^1f9d[89]/, /\.z$/, 'the output of Unix compress', 'gzip -dk'],
  [undefined, /\.(br|brotli)$/, 'Brotli data', 'brotli -d'],
  [/^(04224d18|02214c18)/, undefined, "an LZ4 frame, and only Hadoop's form of LZ4 is read", 'lz4 -dm'],
  [/^(ff060000734e61507059|82534e4150505900)/, /\.sz$/, "framed snappy, and only Hadoop's form is read", 'snzip -dk'],
  [/^50415231(15[01]|19)/, /\.parquet$/, 'a Parquet file. Read it with parquetFile'],
  [/^4f5243(0[0-8]|1[1-9])/, /\.orc$/, 'an ORC file. Export it as Parquet'],
  [/^4f626a01/, /\.avro$/, 'an Avro file. Export it as Parquet or JSON Lines'],
  [/^4152524f57310000/, /\.(arrow|feather)$/, 'an Arrow file. Export it as Parquet']
]

/** A name alone proves nothing: `sites.com.br` may well be text. */
const mayBeText = (head: Uint8Array): boolean => {
  const hasMark = head[0] + head[1] === 0xff + 0xfe
  return hasMark || !head.some((byte) => byte < 8 || (byte > 13 && byte < 26))
}

/** The compression whose signature starts the bytes. That of deflate, `x^`, can also start a line of text. */
export const signedAs = (head: Uint8Array, compressions: ReadonlyArray<Compression>): Compression | undefined => {
  const hex = hexOf(head.subarray(0, FIRST_BYTES))
  const isSigned = ({ name, signature }: Compression): boolean =>
    signature?.test(hex) === true && (name !== 'deflate' || !mayBeText(head))
  return compressions.find(isSigned)
}

/** `isContent` is false for the compressed bytes, which are never text. */
export const refuseOtherFormats = (
  path: string,
  head: Uint8Array,
  misnamed: ReadonlyArray<Compression>,
  isContent: boolean
): void => {
  const hex = `${hexOf(head.subarray(0, FIRST_BYTES))} ${hexOf(head.subarray(TAR_MARK, HEAD_BYTES))}`
  const compression = signedAs(head, misnamed)
  const name = path.toLowerCase()
  const [, , what, command] =
    others.find(([signature]) => signature?.test(hex)) ??
    others.find(([, suffix]) => isContent && suffix?.test(name) === true && !mayBeText(head)) ??
    []
  if (what !== undefined)
    throw cannotRead(path, `it is ${what}${command === undefined ? '' : `. ${unpackWith(command, path)}`}`)
  if (compression !== undefined)
    throw cannotRead(path, `it is ${compression.name} data. Give it a name that ends in ${compression.extensions[0]}`)
}
