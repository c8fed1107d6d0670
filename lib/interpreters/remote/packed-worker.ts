/** The build replaces this module: see `scripts/build/stand-ins.mjs`. */

/** Whether this is the build for bundlers, whose program may be far from the installed package, or from its version. */
export const isBundled: boolean = false

/** The workers of Parallel and Spark with all that they need, as Brotli in base64. Bundlers take it along. */
export const packedWorker = (): string | undefined => undefined
