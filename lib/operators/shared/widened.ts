/** `number` for a numeric literal type, so that the ones of `[word, 1] as const` can be added up. */
export type Widened<V> = V extends number ? number : V
