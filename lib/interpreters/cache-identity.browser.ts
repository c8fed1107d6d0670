/** Stands in for `cache-identity.ts` in a browser, where no cache goes to disk. */
export const withoutObservedCache = (): undefined => undefined
