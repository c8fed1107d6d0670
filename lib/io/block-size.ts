/** What Hadoop assumes of a local disk. */
export const BLOCK_SIZE = 32 * 1024 * 1024
