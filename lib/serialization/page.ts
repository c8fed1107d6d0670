/** A run of records. With `values`, the records are the pairs `[items[i], values[i]]`. */
export interface Page {
  readonly items: ReadonlyArray<unknown>
  readonly values?: ReadonlyArray<unknown>
}
