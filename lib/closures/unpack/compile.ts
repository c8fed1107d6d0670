import { Failure } from '../../algebra/error.js'
import type { Head } from '../graph.js'

/** The name of a method in the object that stands in for its home. */
export const METHOD = 'method'

/** The name under which a method that uses private names is compiled into its class. */
export const memberName = (index: number): string => `rdd-ts member ${index}`

/**
 * The code of a generator that yields a function, and is then resumed with the values of its variables. Functions
 * can so capture each other, and their variables are still plain constants.
 */
export const generatorOf = (
  expression: string,
  variables: ReadonlyArray<string>,
  { strict, refillable }: { readonly strict: boolean; readonly refillable: boolean }
): string => {
  const names = variables.join(', ')
  const body =
    refillable && variables.length > 0
      ? `let [${names}] = yield (${expression}); for (;;) [${names}] = yield`
      : `const [${names}] = yield (${expression})`
  return `function* () { ${strict ? "'use strict'; " : ''}${body} }`
}

/** A variable that functions share or assign to. */
export class Cell {
  value: unknown

  read(): unknown {
    return this.value
  }
}

/** A function whose variables have no values yet. */
export interface Compiled {
  readonly code: string
  readonly value: object
  readonly members: ReadonlyArray<unknown>
  readonly fill: (superBase: unknown, variables: ReadonlyArray<unknown>) => void
}

type Maker = () => Generator<object, void, ReadonlyArray<unknown>>

const takeMember = (constructor: object, index: number): unknown => {
  const name = memberName(index)
  const holder = Object.hasOwn(constructor, name) ? constructor : (Reflect.get(constructor, 'prototype') as object)
  const member: unknown = Reflect.get(holder, name)
  Reflect.deleteProperty(holder, name)
  return member
}

const FORBIDDEN =
  'a worker has to compile your functions from their source, which --disallow-code-generation-from-strings forbids. ' +
  'Name them with Closure.fromModule, or run this job on Lazy.'

const makerOf = (code: string): Maker => {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    return (new Function(`return ${code}`) as () => Maker)()
  } catch (thrown) {
    throw thrown instanceof EvalError ? new Failure({ _tag: 'Unsupported', message: FORBIDDEN }) : thrown
  }
}

/** Makes functions from the driver's source text, which is all that is ever compiled. Each text is compiled once. */
export const createCompiler = (): ((head: Head & { readonly kind: 'Function' }) => Compiled) => {
  const makers = new Map<string, Maker>()
  return ({ code, isMethod, members }) => {
    const maker = makers.get(code) ?? makerOf(code)
    makers.set(code, maker)
    const generator = maker()
    const made = generator.next().value as object
    return {
      code,
      value: isMethod ? (Reflect.get(made, METHOD) as object) : made,
      members: Array.from({ length: members }, (_, index) => takeMember(made, index)),
      fill: (superBase, variables) => {
        if (superBase !== undefined) Object.setPrototypeOf(made, superBase)
        generator.next(variables)
      }
    }
  }
}
