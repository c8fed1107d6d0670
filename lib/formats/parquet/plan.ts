/** Which columns are read, and how their values nest. */
import type { Validator } from '../../schema/validator.js'
import type { Conversion } from './conversion.js'
import type { Element } from './elements.js'

/** A leaf of the file's schema, and how it is read. */
export interface LeafColumn {
  /** Its position among the file's leaves. */
  readonly index: number
  readonly name: string
  readonly element: Element
  /** The levels of a value that is there, and of the innermost list. */
  readonly definition: number
  readonly repetition: number
  readonly convert: Conversion
  /** Its timestamps can be finer than the `Date`s that they become. */
  readonly dropsDigits: boolean
  /** How many values each of its own counts as, toward `valuesPerRecord`. */
  readonly weight: number
}

/** A field of a struct, or a position in a tuple. */
export interface Member {
  readonly name: string
  /** Its plan may give `ABSENT`, and its object then lacks it. */
  readonly optional: boolean
  readonly plan: ReadPlan
}

/** How a value is put together from columns. */
export type ReadPlan =
  | { readonly kind: 'constant'; readonly value: unknown }
  | { readonly kind: 'leaf'; readonly column: LeafColumn }
  /** `absent` stands for a value whose definition level is below `level`. */
  | {
      readonly kind: 'optional'
      readonly level: number
      readonly repetition: number
      readonly absent: unknown
      readonly inner: ReadPlan
    }
  | { readonly kind: 'list'; readonly level: number; readonly repetition: number; readonly item: ReadPlan }
  /** `witness` shows where the struct is, when the codec names none of its columns. */
  | {
      readonly kind: 'struct'
      readonly members: ReadonlyArray<Member>
      readonly isTuple: boolean
      readonly witness?: ReadPlan
    }
  /** An object, from a list of keys with values. */
  | { readonly kind: 'record'; readonly entries: ReadPlan }
  /** The value as the codec decodes it. With `isPure`, that runs none of the user's code. */
  | { readonly kind: 'checked'; readonly inner: ReadPlan; readonly validate: Validator; readonly isPure: boolean }

/** The plans of one kind. */
export type PlanOf<Kind extends ReadPlan['kind']> = Extract<ReadPlan, { readonly kind: Kind }>

/** The columns that a plan reads, depth first. */
export const columnsOf = (plan: ReadPlan): ReadonlyArray<LeafColumn> => {
  switch (plan.kind) {
    case 'constant':
      return []
    case 'leaf':
      return [plan.column]
    case 'optional':
    case 'checked':
      return columnsOf(plan.inner)
    case 'list':
      return columnsOf(plan.item)
    case 'record':
      return columnsOf(plan.entries)
    case 'struct':
      return [...plan.members.map((member) => member.plan), plan.witness ?? []].flat().flatMap(columnsOf)
  }
}
