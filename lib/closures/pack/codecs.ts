/**
 * Workers have io-ts built in. A codec that is made of its combinators alone travels as the calls that made it, which
 * needs no parser and sends no source.
 */
import type * as t from 'io-ts'
import { isDeepStrictEqual } from 'node:util'
import { originOf } from '../../schema/io-ts.js'
import { isObject } from '../../support/realm.js'
import type { Introspection } from '../inspect/introspection.js'
import { requireHere } from '../modules.js'
import { sourceOf } from '../../support/source.js'
import { ownProperty } from './fields.js'

type IoTs = typeof t

/** The version in a worker. Earlier ones decode records differently. */
export const BUNDLED_IO_TS = '2.2.22'

const TYPE_METHODS = 'constructor,pipe,asDecoder,asEncoder,decode'

/** The io-ts that the program has loaded, if it is the version that workers have and nothing was added to it. */
export const loadedIoTs = (): IoTs | undefined => {
  const load = requireHere()
  const file = Object.keys(load.cache).find((path) => /[/\\]io-ts[/\\]lib[/\\]index\.js$/.test(path))
  if (file === undefined) return undefined
  const { version } = load(file.replace(/lib.index\.js$/, 'package.json')) as { readonly version: string }
  const ioTs = load(file) as IoTs
  const isSame = version === BUNDLED_IO_TS && Object.getOwnPropertyNames(ioTs.Type.prototype).join() === TYPE_METHODS
  return isSame ? ioTs : undefined
}

const isAlike = (a: unknown, b: unknown): boolean =>
  typeof a === 'function' && typeof b === 'function' ? sourceOf(a) === sourceOf(b) : isDeepStrictEqual(a, b)

/** Whether two objects have the same fields, where functions count by their text. */
const haveAlikeFields = (a: object, b: object): boolean =>
  Reflect.ownKeys(a).length === Reflect.ownKeys(b).length &&
  Reflect.ownKeys(a).every((key) => isAlike(Reflect.get(a, key), ownProperty(b, key)?.value))

/** Finds the calls that make codecs again. */
export class CodecReader {
  private readonly calls = new Map<object, ReadonlyArray<unknown> | undefined>()

  constructor(
    private readonly ioTs: IoTs,
    private readonly introspection: Introspection
  ) {}

  /** A combinator and its arguments. Any other value, and a codec with a function of the user's in it, has none. */
  callOf(value: object): ReadonlyArray<unknown> | undefined {
    if (!(value instanceof this.ioTs.Type)) return undefined
    // The first entry ends the search in a codec that contains itself.
    if (!this.calls.has(value)) this.calls.set(value, undefined).set(value, this.findCall(value as t.Mixed))
    return this.calls.get(value)
  }

  private findCall(codec: t.Mixed): ReadonlyArray<unknown> | undefined {
    const [name, ...args] = originOf(codec) ?? []
    // A constant is one of io-ts's exports, and a refinement has a function of the user's.
    if (args.length === 0 || name === 'refinement') return undefined
    if (!args.every((argument) => this.isPlainArgument(argument))) return undefined
    const make = this.ioTs[name as keyof IoTs] as (...args: ReadonlyArray<unknown>) => t.Mixed
    const copy = make(...args, codec.name)
    if (Object.getPrototypeOf(copy) !== Object.getPrototypeOf(codec) || !haveAlikeFields(copy, codec)) return undefined
    // The default name spells out the arguments that a codec was made with. Under another name, its variables do.
    const hasSameArguments = make(...args).name === codec.name || this.captureAlike(copy.validate, codec.validate)
    return hasSameArguments ? [make, ...args, codec.name] : undefined
  }

  private isPlainArgument(argument: unknown): boolean {
    const isPlain = (value: unknown): boolean =>
      !isObject(value) || Object.values(this.ioTs).includes(value as never) || this.callOf(value) !== undefined
    if (!isObject(argument)) return argument !== undefined
    return argument instanceof this.ioTs.Type ? isPlain(argument) : Object.values(argument).every(isPlain)
  }

  private captureAlike(f: object, g: object): boolean {
    return (
      f === g || haveAlikeFields(this.introspection.scopesOf(f)[0].object, this.introspection.scopesOf(g)[0].object)
    )
  }
}
