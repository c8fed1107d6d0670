/**
 * Functions named by module and export. Each worker loads the module for itself, so nothing in it has to travel:
 * it may hold sockets, native addons and private fields, and the runtime needs no inspector.
 */
/* eslint-disable @typescript-eslint/no-unnecessary-type-parameters -- only the caller knows the export's type */
import { namedFunction, factoryFunction } from './closures/named.js'

/** A package name, an absolute path or a `file:` URL, of JavaScript that Node can load with `require`. */
export type Module = string | { readonly href: string }

type AnyFunction = (...args: never) => unknown

const specifierOf = (module: Module): string => (typeof module === 'string' ? module : module.href)

/** The function that a module exports. The module is loaded at the first call, once in each process or thread. */
export const fromModule = <F extends AnyFunction>(module: Module, name = 'default'): F =>
  namedFunction(specifierOf(module), name) as unknown as F

/** The function that an export returns when it is called with `args`, which travel like any captured value. */
export const fromFactory = <F extends AnyFunction>(module: Module, name: string, ...args: ReadonlyArray<unknown>): F =>
  factoryFunction(specifierOf(module), name, args) as unknown as F
