/** The check of an options argument, so that a misspelt option is an error and not a default. */
import { expecting, type Problem } from './arguments.js'
import { describe } from './describe.js'
import { listed } from './words.js'

/** Every option of a type. The check holds a `flag` to `true` or `false`, and leaves a `value` to its caller. */
export type Known<Options> = {
  readonly [Name in keyof Options]-?: NonNullable<Options[Name]> extends boolean ? 'flag' : 'value'
}

type Kinds = Readonly<Record<string, 'flag' | 'value'>>

/** Spark takes a number of partitions or a flag where we take options, so this is the likely cure. */
const example = (known: Kinds): string => {
  const count = Object.keys(known).find((name) => /partitions$/i.test(name))
  const flag = Object.keys(known).find((name) => known[name] === 'flag')
  return count !== undefined ? ` such as { ${count}: 4 }` : flag !== undefined ? ` such as { ${flag}: true }` : ''
}

const listing = (names: ReadonlyArray<string>): string =>
  names.length === 1 ? `The only option is ${names[0]}.` : `The options are ${listed(names)}.`

export const optionsProblem = (options: unknown, known: Kinds): Problem => {
  const names = Object.keys(known)
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    return `the options have to be an object${example(known)}, but are ${describe(options)}. ${listing(names)}`
  }
  const problemOf = ([name, value]: readonly [string, unknown]): Problem =>
    names.includes(name)
      ? expecting(
          known[name] === 'value' || value === undefined || typeof value === 'boolean',
          name,
          'true or false',
          value
        )
      : `there is no option ${describe(name)}. ${listing(names)}`
  return Object.entries(options).map(problemOf).find(Boolean)
}
