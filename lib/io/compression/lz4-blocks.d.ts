/** The root of this package would bring Brotli's dictionary into every bundle, and start WebAssembly on import. */
declare module 'hyparquet-compressors/src/lz4.js' {
  export { decompressLz4, decompressLz4Raw } from 'hyparquet-compressors'
}
