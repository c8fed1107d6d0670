/** What the viewer draws. It is plain data, with every sentence about the trace already made. */

export interface Page {
  readonly jobs: ReadonlyArray<JobLabel>
  readonly scenes: ReadonlyArray<Scene>
  readonly bands: ReadonlyArray<Band>
  readonly chips: ReadonlyArray<Chip>
  readonly notices: ReadonlyArray<string>
  readonly advice: ReadonlyArray<{ readonly step: number; readonly message: string }>
  readonly result: string | undefined
  readonly error: string | undefined
}

/** The place of a job or a step in a loop. */
export interface Round {
  /** Tells the loop from others. */
  readonly loop: number
  /** Counts from 1. */
  readonly index: number
  readonly count: number
}

interface JobLabel {
  readonly label: string
  readonly round: Round | undefined
}

/** One step, or the driver's part of an action, drawn from top to bottom. */
export interface Scene {
  /** The driver's part has no step. */
  readonly step: number | undefined
  /** An index into the page's jobs. */
  readonly job: number
  readonly stage: string
  readonly round: Round | undefined
  readonly title: string
  readonly operator: string
  /** What this operator does. */
  readonly meaning: string
  /** What it did here. */
  readonly summary: string
  /** The call as the user wrote it, and then each of its functions. */
  readonly code: ReadonlyArray<string>
  readonly location: { readonly file: string; readonly line: number } | undefined
  /** The first calls of its functions. */
  readonly calls: Calls
  readonly isShuffle: boolean
  readonly failure: string | undefined
  readonly rows: ReadonlyArray<Row>
}

/** Calls such as `f(5, 1) = 6`, and how many more there were. */
export interface Calls {
  readonly texts: ReadonlyArray<string>
  readonly cut: number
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

/** The partitions of one dataset, or the driver. */
export interface Band {
  readonly title: string
  readonly boxes: ReadonlyArray<Box>
  /** It holds the records of another band again, on their way out. */
  readonly isRepeat: boolean
  /** Says how many partitions the page leaves out. */
  readonly rest: string
}

export interface Box {
  readonly count: number
  readonly note: string
  readonly failed: boolean
  /** The id of each record, with where it goes or where it came from. */
  readonly chips: ReadonlyArray<readonly [id: number, tag?: string]>
  /** Only the driver's box has this: what it did, one line for each thing. */
  readonly work?: ReadonlyArray<readonly [label: string, text: string]>
}

/** A record. */
export interface Chip {
  readonly id: number
  readonly text: string
  /** The key is this many characters of the text, after the bracket. */
  readonly keyLength?: number
  readonly hue?: number
  readonly band: number
  /** A value on the driver has none. */
  readonly partition?: number
  readonly from: ReadonlyArray<number>
  /** How many of its inputs are not on the page. */
  readonly cut: number
  /** The calls that made it. */
  readonly calls?: Calls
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

/** The data of an HTML file. An empty heading or title is not drawn. */
export interface Document {
  readonly heading: string
  /** `start` is the scene to open at, or -1. */
  readonly traces: ReadonlyArray<{ readonly title: string; readonly page: Page; readonly start: number }>
}
