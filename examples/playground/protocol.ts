/** The plain data that the build gives to the page, and that the page and its worker exchange. */
import type { Page } from '../../lib/render/html/page.js'

export type Files = Readonly<Record<string, string>>

/** What a learner can change on one page of the course. */
export interface Draft {
  readonly code: string
  readonly partitions: number
  readonly evaluation: 'lazy' | 'strict'
}

/** What a job may cost, when each input has 200 records in 4 partitions. */
export interface Limits {
  readonly shuffles?: number
  /** Records that all its shuffles send. */
  readonly moved?: number
}

interface Common {
  /** Such as `lesson/zeros`. It is the page's address after the `#`. */
  readonly id: string
  readonly title: string
  readonly prose: ReadonlyArray<string>
  readonly start: Draft
  readonly files: Files
}

interface Question extends Common {
  readonly hint: string
  /** The id of the lesson that prepares for it. */
  readonly lesson: string
  /** The code of an exercise's solution, or the explanation of a prediction. */
  readonly solution: string
}

/** One page of the course. */
export type Entry =
  | (Common & { readonly kind: 'playground' })
  | (Common & { readonly kind: 'lesson'; readonly experiment: string })
  | (Question & { readonly kind: 'exercise'; readonly limits: Limits })
  | (Question & { readonly kind: 'prediction' })

/** The documentation of one export. */
export interface Doc {
  readonly name: string
  readonly parameters: string
  readonly summary: string
  readonly example: string
}

export interface Course {
  readonly entries: ReadonlyArray<Entry>
  /** By module, such as `RDD`. */
  readonly docs: Readonly<Record<string, ReadonlyArray<Doc>>>
}

export interface Request extends Draft {
  readonly entry: string
  readonly files: Files
  /** Checks the code's `answer`, in place of tracing its `program`. */
  readonly check: boolean
}

export interface Problem {
  readonly message: string
  readonly line?: number
  readonly isSyntax?: boolean
}

export interface CheckedClaim {
  readonly text: string
  readonly holds: boolean
  readonly actual: string
}

export interface Verdict {
  readonly passed: boolean
  readonly message: string
  /** Such as the input and the two results of a counterexample. */
  readonly facts: ReadonlyArray<readonly [label: string, text: string]>
}

export interface Response {
  readonly page?: Page
  readonly problem?: Problem
  /** The lines given to `console.log`. */
  readonly printed?: ReadonlyArray<string>
  /** The first calls of the program's functions, in the order in which they began. */
  readonly calls?: ReadonlyArray<{ readonly step: string; readonly text: string }>
  readonly saved?: Files
  /** A lesson has none once its program is changed so far that they cannot be evaluated. */
  readonly claims?: ReadonlyArray<CheckedClaim>
  /** The records in each partition of the last step. */
  readonly placement?: ReadonlyArray<ReadonlyArray<string>>
  readonly verdict?: Verdict
}

/** The name under which the learner's code appears in stack traces. */
export const FILE = 'main.ts'
