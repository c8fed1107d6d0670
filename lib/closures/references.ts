import { none } from 'fp-ts/lib/Option.js'
import * as immutable from 'immutable'
import { Failure, messageOf, RddException } from '../algebra/error.js'
import { equalKeys } from '../keys/equality.js'
import { hashKey } from '../keys/hash.js'
import { KeyMap, keyMap } from '../keys/key-map.js'
import { partitionOf } from '../algebra/partitioner.js'
import { loadModule } from './modules.js'

/** A value that every worker has already: a module, and the properties that lead from there to the value. */
export type Reference = readonly [module: string, ...path: ReadonlyArray<string>]

const constructorOf = (value: object): unknown => (Object.getPrototypeOf(value) as object).constructor

/** The modules that are part of every worker. No other module can have a name that starts with `#`. */
export const bundledModules: ReadonlyMap<string, object> = new Map<string, object>([
  ['#global', globalThis],
  [
    '#unnamed',
    {
      AsyncFunction: constructorOf(async () => Promise.resolve()),
      GeneratorFunction: constructorOf(function* () {}),
      AsyncGeneratorFunction: constructorOf(async function* () {}),
      TypedArray: Object.getPrototypeOf(Uint8Array) as unknown,
      IteratorPrototype: Object.getPrototypeOf(Object.getPrototypeOf([].values())) as unknown
    }
  ],
  ['#library', { none, hashKey, equalKeys, keyMap, KeyMap, partitionOf, Failure, RddException }],
  ['#immutable', immutable]
])

export const resolve = ([module, ...path]: Reference): unknown => {
  let value: unknown = bundledModules.get(module) ?? loadModule(module)
  try {
    for (const key of path) value = Reflect.get(value as object, key)
    if (value === undefined) throw new Error('it is undefined')
  } catch (thrown) {
    const origin = module.startsWith('#') ? '' : ` of ${module}`
    throw new Failure({
      _tag: 'NotSerializable',
      message:
        `your function uses \`${path.join('.')}\`${origin}, which the worker does not have (${messageOf(thrown)}). ` +
        'Run the same version of Node on both sides, and do not add to built-in objects.'
    })
  }
  return value
}
