/** The inspector gives a new copy of a scope for each function. This tells when two copies are of one scope. */
import { sourceOf } from '../../support/source.js'
import { Unserializable } from '../unserializable.js'
import type { Scope } from './inspector.js'
import type { Introspection } from './introspection.js'

/** The innermost scope that has a variable. */
export const scopeWith = (scopes: ReadonlyArray<Scope>, name: string): Scope | undefined =>
  scopes.find(({ description, object }) => {
    if (description.startsWith('With')) throw new Unserializable('a variable inside a with statement')
    return description === 'Global' ? name in object : Object.hasOwn(object, name)
  })

/** Stands for the value of a variable in its temporal dead zone. */
export const UNINITIALISED = Symbol('uninitialised')

/** The value of a variable, or `UNINITIALISED`. */
export const valueIn = ({ description, object }: Scope, name: string): unknown => {
  try {
    return object[name]
  } catch (thrown) {
    if (description !== 'Global' && (thrown as Error).name === 'ReferenceError') return UNINITIALISED
    throw thrown
  }
}

/** If not, they are two scopes. */
export const haveSameVariables = (a: Scope, b: Scope): boolean => {
  if (a.description !== b.description) return false
  if (a.object === b.object) return true
  if (a.description === 'Global') return false
  const [names, others] = [Object.keys(a.object), Object.keys(b.object)]
  return (
    names.length === others.length &&
    names.every((name, i) => name === others[i] && Object.is(valueIn(a, name), valueIn(b, name)))
  )
}

/** A function declaration is created anew with each scope, so no other scope has the same variables. */
export const declaresFunction = (scope: Scope, introspection: Introspection): boolean =>
  Object.keys(scope.object).some((name) => {
    const f = valueIn(scope, name)
    if (typeof f !== 'function' || !sourceOf(f).startsWith(`function ${name}(`)) return false
    const own = introspection.locationOf(f) === undefined ? undefined : introspection.scopesOf(f).at(0)
    return own !== undefined && haveSameVariables(own, scope)
  })
