export const SYNC_BYTES = 16

/** Bytes that no record of the file will have by chance or by design, so that a reader can start anywhere. */
export const newSync = (): Buffer => process.getBuiltinModule('node:crypto').randomBytes(SYNC_BYTES)
