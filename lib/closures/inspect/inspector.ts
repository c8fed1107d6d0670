import type { Runtime, Session } from 'node:inspector'
import { Unserializable } from '../unserializable.js'

/** One level of the variables that a function can see. The last is the global object. */
export interface Scope {
  readonly description: string
  readonly object: Readonly<Record<string, unknown>>
}

const GROUP = 'rdd-ts'
const BOX = 'rdd-ts/box'

const connect = (): Session => {
  try {
    const session = new (process.getBuiltinModule('node:inspector').Session)()
    session.connect()
    return session
  } catch {
    throw new Unserializable('a function whose variables cannot be read, since this runtime has no inspector')
  }
}

/** A session with this thread's own V8. It opens no port, and answers at once. */
export class Inspector {
  readonly session = connect()
  /** Values cross between the protocol and the program through this object. */
  private readonly box: { value?: unknown } = {}
  private readonly boxId: string | undefined

  constructor() {
    this.boxId = this.run('(box) => box', undefined).objectId
  }

  post(method: string, params: object = {}): unknown {
    const reply: { error?: Error | null; result?: unknown } = {}
    this.session.post(method, params, (error, result) => Object.assign(reply, { error, result }))
    if (reply.error) throw reply.error
    return reply.result
  }

  evaluate(method: string, params: object): Runtime.RemoteObject {
    const { result, exceptionDetails } = this.post(method, {
      ...params,
      objectGroup: GROUP,
      silent: true
    }) as Runtime.EvaluateReturnType
    if (exceptionDetails !== undefined) throw new Error(exceptionDetails.exception?.description)
    return result
  }

  /** Calls a function, given as text, with `{ value }`. Only within this method of the protocol can a call be abandoned. */
  run(functionText: string, value: unknown): Runtime.RemoteObject {
    // A test runner may give us a global object other than the one that the protocol evaluates in.
    const global = process.getBuiltinModule('node:vm').runInThisContext('globalThis') as object
    this.box.value = value
    Reflect.set(global, Symbol.for(BOX), this.box)
    try {
      return this.evaluate('Runtime.evaluate', { expression: `(${functionText})(this[Symbol.for('${BOX}')])` })
    } finally {
      Reflect.deleteProperty(global, Symbol.for(BOX))
    }
  }

  /** Calls a function, given as text, with `value` in `this.value`. */
  private call(functionDeclaration: string, value: unknown, args: ReadonlyArray<object> = []): Runtime.RemoteObject {
    this.box.value = value
    return this.evaluate('Runtime.callFunctionOn', { objectId: this.boxId, functionDeclaration, arguments: args })
  }

  /** The value that the protocol speaks of. */
  local({ objectId, value, unserializableValue }: Runtime.RemoteObject & { readonly value?: unknown }): unknown {
    this.call('function (value) { this.value = value }', undefined, [
      { objectId, value: value as unknown, unserializableValue }
    ])
    return this.box.value
  }

  /** The values of internal slots, such as `[[Scopes]]` and `[[BoundThis]]`. */
  slotsOf(value: object, ...names: ReadonlyArray<string>): ReadonlyArray<unknown> {
    const { objectId } = this.call('function () { return this.value }', value)
    const { internalProperties = [] } = this.post('Runtime.getProperties', {
      objectId,
      ownProperties: true
    }) as Runtime.GetPropertiesReturnType
    return names.map((name) => {
      const remote = internalProperties.find((property) => property.name === name)?.value
      return remote === undefined
        ? undefined
        : remote.objectId === undefined && name === '[[FunctionLocation]]'
          ? (remote.value as unknown)
          : this.local(remote)
    })
  }

  scopesOf(f: object): ReadonlyArray<Scope> {
    const [scopes] = this.slotsOf(f, '[[Scopes]]')
    if (scopes === undefined) throw new Unserializable('a function whose variables this runtime does not show')
    return Array.from(scopes as ArrayLike<Scope>)
  }

  close(): void {
    this.session.disconnect()
  }
}
