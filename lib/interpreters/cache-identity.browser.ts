/** Stands in for `cache-identity.ts` in a browser, where no record goes to disk. */
export const withoutObservedCache = (): undefined => undefined

export const searchWarningsIn = (): ReadonlyArray<never> => []
