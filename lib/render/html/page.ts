/** What the script of the page draws. Every sentence is made here, on the typed side. */

export interface Page {
  readonly scenes: ReadonlyArray<Scene>
  readonly bands: ReadonlyArray<Band>
  readonly chips: ReadonlyArray<Chip>
  readonly notices: ReadonlyArray<string>
  readonly advice: ReadonlyArray<{ readonly step: number; readonly message: string }>
  readonly result: string | undefined
  readonly error: string | undefined
}

/** One step, drawn from top to bottom. */
export interface Scene {
  readonly step: number
  readonly job: string
  readonly stage: number
  readonly title: string
  readonly summary: string
  readonly isShuffle: boolean
  readonly failure: string | undefined
  readonly rows: ReadonlyArray<Row>
}

export interface Caption {
  readonly heading: string
  readonly text: string
}

export interface Row {
  /** What happens between the row above and this one. */
  readonly caption: Caption | undefined
  readonly isShuffle: boolean
  /** Indices into the page's bands: two of them where two parents stand side by side. */
  readonly bands: ReadonlyArray<number>
  readonly arrows: ReadonlyArray<Arrow>
}

/** From a box in the row above to one in this row. It stands for `count` records, or for one chip. */
export type Arrow = readonly [side: number, from: number, toSide: number, to: number, count: number, chip?: number]

/** The partitions of one dataset. */
export interface Band {
  readonly title: string
  readonly boxes: ReadonlyArray<Box>
  /** It holds the records of another band again, on their way out. */
  readonly isEcho: boolean
  /** Says how many partitions the page leaves out. */
  readonly rest: string
}

export interface Box {
  readonly count: number
  readonly note: string
  readonly failed: boolean
  /** The id of each record, with where it goes or where it came from. */
  readonly chips: ReadonlyArray<readonly [id: number, tag?: string]>
}

export interface Chip {
  readonly id: number
  readonly text: string
  /** The key is this many characters of the text, after the bracket. */
  readonly keyLength?: number
  readonly hue?: number
  readonly band: number
  readonly partition: number
  readonly from: ReadonlyArray<number>
  /** How many of its inputs are not on the page. */
  readonly cut: number
  /** Why its key belongs in its partition. */
  readonly why?: string
  /** A shuffle sent it by that rule. */
  readonly isSent?: true
}

/** How much of a trace a page shows. */
export interface Limits {
  readonly steps: number
  readonly partitions: number
  readonly records: number
}
