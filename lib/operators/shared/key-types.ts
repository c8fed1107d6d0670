/** Types that refuse two inputs whose keys can never be equal. They accept whatever they cannot decide. */

type Kind<K> = K extends string
  ? 'string'
  : K extends number
    ? 'number'
    : K extends bigint
      ? 'bigint'
      : K extends boolean
        ? 'boolean'
        : K extends Date
          ? 'date'
          : K extends ReadonlyArray<unknown>
            ? 'array'
            : K extends object
              ? 'object'
              : K

/** The positions or fields that both have. */
type Shared<K, J> = Exclude<
  keyof K & keyof J,
  K extends ReadonlyArray<unknown> ? keyof ReadonlyArray<unknown> | keyof Array<unknown> : never
>

type Unequal<K, J, Depth extends ReadonlyArray<0>> = {
  [Name in Shared<K, J>]: true extends CanBeEqual<K[Name], J[Name], [...Depth, 0]> ? never : Name
}[Shared<K, J>]

/** Includes `true` if some member of each union may be equal. Literals and brands count as their primitives. */
type CanBeEqual<K, J, Depth extends ReadonlyArray<0> = []> = K extends unknown
  ? J extends unknown
    ? K extends J
      ? true
      : J extends K
        ? true
        : Kind<K> extends Kind<J>
          ? Kind<K> extends 'array' | 'object'
            ? Depth['length'] extends 3
              ? true
              : [Unequal<K, J, Depth>] extends [never]
                ? true
                : false
            : true
          : false
    : never
  : never

// eslint-disable-next-line @typescript-eslint/no-empty-object-type
type Empty = {}

/**
 * `Otherwise`, or `unknown` where `T` is a type parameter. TypeScript lets an empty object pass for the `Partial` of
 * any type that it cannot resolve yet, so a generic function still compiles.
 */
export type UnlessGeneric<T, Otherwise> = [Empty] extends [Partial<T extends unknown ? 0 : 1>] ? unknown : Otherwise

/** `unknown` if keys of the two types may be equal, and otherwise a type that no RDD has. */
export type KeysMeet<K, J> = [K] extends [J]
  ? unknown
  : [J] extends [K]
    ? unknown
    : UnlessGeneric<K & J, true extends CanBeEqual<K, J> ? unknown : { readonly 'has keys that can never equal': J }>
