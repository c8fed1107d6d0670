/** The constants and helpers that a function refers to, which its text only names. */
import { introspecting } from '../../../lib/closures/inspect/introspection.js'
import { scopeWith, valueIn } from '../../../lib/closures/inspect/scopes.js'
import { analyse } from '../../../lib/closures/source/analyse.js'
import { sourceOf } from '../../../lib/support/source.js'
import type { Usage } from '../../../lib/closures/source/usage.js'
import { fieldOf } from '../../../lib/support/parts.js'
import { isInstance, isObject } from '../../../lib/support/realm.js'

/** Leaves out globals, and the helpers that compilers add. */
const isUsers = (name: string): boolean => !(name in globalThis) && !/^__[a-z]+$|^(this|arguments)$/i.test(name)

/** Of an object, such as a module or the settings, only the members that the function names. */
const usedOf = (value: unknown, { whole, members }: Usage): ReadonlyArray<unknown> => {
  if (typeof value === 'function') return /\barguments\b/.test(sourceOf(value)) ? [] : [value]
  if (whole || !isObject(value) || Symbol.iterator in value || isInstance(value, RegExp)) return [value]
  return [...members.keys()].map((member) => fieldOf(value, member)).filter((used) => typeof used !== 'function')
}

/** The values that `f` uses and does not declare. There are none where the runtime does not show them. */
export const capturedBy = (f: object): ReadonlyArray<unknown> => {
  try {
    return introspecting((introspection) =>
      [...analyse(f).free].flatMap(([name, usage]) => {
        const scope = isUsers(name) ? scopeWith(introspection.scopesOf(f), name) : undefined
        return scope === undefined ? [] : usedOf(valueIn(scope, name), usage)
      })
    )
  } catch {
    return []
  }
}
