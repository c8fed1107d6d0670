/** Files that would otherwise be read as lines of junk. */
import { hexOf } from '../../support/hex.js'
import { corrupt } from '../open.js'
import type { Compression } from './compression.js'

/** A tar archive's mark starts at byte 257, and all others lie in the first 16 bytes. */
const [FIRST_BYTES, TAR_MARK] = [16, 257]
export const HEAD_BYTES = TAR_MARK + 8

const RECOMPRESS = 'Unpack it, or compress it with gzip or zstd'
const UNPACK = 'Unpack it, and read the files that it holds'

/** The first bytes in hexadecimal, with those from 257 on after a space; the end of the name; and what to say. */
const others: ReadonlyArray<readonly [signature: RegExp | undefined, suffix: RegExp | undefined, what: string]> = [
  [/ 7573746172(00|202000)/, /\.(tar(\.\w+)?|tgz|tbz2?|txz|tzst)$/, `a tar archive. ${UNPACK}`],
  [/^504b0304/, /\.zip$/, 'a zip archive or a spreadsheet. Unpack it, or export it as CSV'],
  [/^377abcaf271c/, /\.7z$/, `a 7z archive. ${UNPACK}`],
  [/^526172211a07/, /\.rar$/, `a RAR archive. ${UNPACK}`],
  [/^fd377a585a00/, /\.xz$/, `xz data. ${RECOMPRESS}`],
  [/^5d0000..0.ffffffffffffffff/, /\.lzma$/, `LZMA data. ${RECOMPRESS}`],
  [/^4c5a495001/, /\.lz$/, `lzip data. ${RECOMPRESS}`],
  [/^894c5a4f000d0a/, /\.lzo(_deflate)?$/, `LZO data. ${RECOMPRESS}`],
  [/^1f9d[89]/, /\.z$/, `the output of Unix compress. ${RECOMPRESS}`],
  [undefined, /\.(br|brotli)$/, `Brotli data. ${RECOMPRESS}`],
  [/^(04224d18|02214c18)/, undefined, `an LZ4 frame, and only Hadoop's form of LZ4 is read. ${RECOMPRESS}`],
  [/^(ff060000734e61507059|82534e4150505900)/, /\.sz$/, `framed snappy, and only Hadoop's form is read. ${RECOMPRESS}`],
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

/** `isContent` is false for the compressed bytes, which are never text. */
export const refuseOtherFormats = (
  path: string,
  head: Uint8Array,
  misnamed: ReadonlyArray<Compression>,
  isContent: boolean
): void => {
  const hex = `${hexOf(head.subarray(0, FIRST_BYTES))} ${hexOf(head.subarray(TAR_MARK, HEAD_BYTES))}`
  const compression = misnamed.find(({ signature }) => signature?.test(hex))
  const name = path.toLowerCase()
  const what =
    others.find(([signature]) => signature?.test(hex))?.[2] ??
    others.find(([, suffix]) => isContent && suffix?.test(name) === true && !mayBeText(head))?.[2] ??
    (compression && `${compression.name} data. Give it a name that ends in ${compression.extensions[0]}`)
  if (what !== undefined) throw corrupt(path, 0, `this file cannot be read here, because it is ${what}.`)
}
