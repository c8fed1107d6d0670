import { types } from 'node:util'
import { isObject, prototypeOf } from '../../support/realm.js'
import type { Node } from '../graph.js'
import type { Introspection } from '../inspect/introspection.js'
import type { Variable } from '../inspect/variables.js'
import { analyse, type Analysis, type Binding } from '../source/analyse.js'
import { sourceOf } from '../../support/source.js'
import { generatorOf } from '../unpack/compile.js'
import { Unserializable } from '../unserializable.js'
import { bareNode, type Body, bodyOf, constructorOwning, type NodeMaker, ownProperty } from './fields.js'

/** A function that travels as source text. */
export interface Closure {
  readonly f: object
  readonly variables: ReadonlyArray<Variable>
}

/** The prototype of a function that makes instances, as opposed to the one that every `function` has. */
export const instancePrototypeOf = (f: object): object | undefined => {
  const prototype = ownProperty(f, 'prototype')?.value
  if (!isObject(prototype) || constructorOwning(prototype) !== f) return undefined
  const { kind, receiver } = analyse(f)
  const setsFields = [...(receiver?.members.values() ?? [])].some(({ assigned }) => assigned)
  const isConstructor =
    kind === 'class' ||
    (setsFields && ownProperty(f, 'name')?.value !== '') ||
    Reflect.ownKeys(prototype).length > 1 ||
    prototypeOf(prototype) !== Object.prototype
  return isConstructor ? prototype : undefined
}

/** A prototype that was assigned to a function, as in `Big.prototype = P`, and does not name it as its constructor. */
export const assignedPrototypeOf = (f: object): object | undefined => {
  const prototype = ownProperty(f, 'prototype')?.value
  const isAssigned = typeof prototype === 'object' && prototype !== null && constructorOwning(prototype) !== f
  return isAssigned && !types.isGeneratorFunction(f) ? prototype : undefined
}

/** The properties of a function, but for those that it is born with and cannot lose. */
export const functionBody = (f: object): Body => {
  const prototype = ownProperty(f, 'prototype')?.value
  const isIntrinsic = (key: string | symbol): boolean =>
    key === 'prototype'
      ? types.isGeneratorFunction(f) || (typeof prototype === 'object' && constructorOwning(prototype ?? {}) === f)
      : (key === 'caller' || key === 'arguments') && ownProperty(f, key)?.configurable === false
  return bodyOf(
    f,
    Reflect.ownKeys(f).filter((key) => !isIntrinsic(key)),
    Function.prototype
  )
}

/** Where a method was defined. */
export interface Home {
  readonly constructor: object
  readonly holder: object
}

/** The methods of a class that were written in its body. A method that was copied into it has another `super`. */
export const homesIn = (constructor: object): ReadonlyArray<readonly [object, Home]> =>
  [constructor, ownProperty(constructor, 'prototype')?.value as object].flatMap((holder) =>
    Reflect.ownKeys(holder)
      .flatMap((key) => [ownProperty(holder, key)?.value, ownProperty(holder, key)?.get, ownProperty(holder, key)?.set])
      .filter((f) => typeof f === 'function')
      .filter((f) => sourceOf(constructor).includes(sourceOf(f)))
      .map((f) => [f, { constructor, holder }] as const)
  )

const bindingOf = (f: object, name: string, inCell: boolean): Binding => {
  let spelled = name
  if (name === 'this' || name === 'arguments') while (sourceOf(f).includes(spelled)) spelled = `$${spelled}`
  return { name: spelled, inCell }
}

const memberNode = (f: object, { privateName }: Analysis, home: Home | undefined): Node => {
  const index = home === undefined ? -1 : analyse(home.constructor).members.indexOf(sourceOf(f))
  if (index >= 0) return bareNode({ kind: 'Member', index }, [home?.constructor])
  throw new Unserializable(
    `a function that uses the private field ${String(privateName)}`,
    'Copy the field to a constant outside the function.'
  )
}

/** What the rest of the graph means for one function. */
export interface Placement {
  readonly home: Home | undefined
  /** The cell that stands for a variable, if it has one. */
  readonly cellOf: (variable: Variable) => object | undefined
  readonly refillable: boolean
}

/** The node of a function: its code, its properties, then its `super` and its variables. */
export const functionNode = (
  { f, variables }: Closure,
  { home, cellOf, refillable }: Placement,
  nodes: NodeMaker,
  introspection: Introspection
): Node => {
  const analysis = analyse(f)
  const { kind, usesSuper = false, members, render } = analysis
  if (analysis.privateName !== undefined) return memberNode(f, analysis, home)
  if (usesSuper && (kind !== 'method' || home === undefined)) {
    throw new Unserializable(
      'a function that uses super away from its class',
      'Call it as a method of a class instance.'
    )
  }
  const cells = variables.map(cellOf)
  const bindings = new Map(variables.map(({ name }, i) => [name, bindingOf(f, name, cells[i] !== undefined)]))
  const names = [...bindings.values()].map(({ name }) => name)
  const code = generatorOf(render(bindings), names, { strict: introspection.isStrict(f), refillable })
  const node = nodes.make(
    { kind: 'Function', code, isMethod: kind === 'method', members: members.length },
    functionBody(f)
  )
  node.slots.push(usesSuper ? prototypeOf((home as Home).holder) : undefined)
  variables.forEach(({ value }, i) => node.slots.push(cells[i] ?? value))
  return node
}
