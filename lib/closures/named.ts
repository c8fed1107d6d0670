import { invalidArgument } from '../algebra/error.js'
import { describe } from '../support/describe.js'
import { portable } from '../support/portable.js'
import { loadModule } from './modules.js'

type AnyFunction = (...args: ReadonlyArray<unknown>) => unknown

const asFunction = (value: unknown, what: string): AnyFunction => {
  if (typeof value === 'function') return value as AnyFunction
  throw invalidArgument(`${what} is ${describe(value)}. It has to be a function.`)
}

const exportOf = (module: string, name: string): AnyFunction => {
  const exports = Object(loadModule(module)) as Readonly<Record<string, unknown>>
  // As in an import, the default export of CommonJS is the whole of `module.exports`.
  const value = name === 'default' && !(name in exports) ? exports : exports[name]
  return asFunction(value, `the export ${name} of ${module}`)
}

const onFirstCall = (load: () => AnyFunction): AnyFunction => {
  let loaded: AnyFunction | undefined
  return (...args) => (loaded ??= load())(...args)
}

/** `Closure.fromModule`. It travels as its two arguments. */
export const namedFunction = portable('Closure.fromModule', (module: string, name: string) =>
  onFirstCall(() => exportOf(module, name))
)

/** `Closure.fromFactory`. It travels as its arguments. */
export const factoryFunction = portable(
  'Closure.fromFactory',
  (module: string, name: string, args: ReadonlyArray<unknown>) =>
    onFirstCall(() => asFunction(exportOf(module, name)(...args), `the result of ${name} of ${module}`))
)
