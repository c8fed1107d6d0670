import type { Debugger as Protocol, InspectorNotification } from 'node:inspector'
import type { Inspector } from './inspector.js'
import { Unserializable } from '../unserializable.js'

/** Evaluates an expression where a function's body would. */
export type Evaluate = (expression: string) => unknown

export interface Location {
  readonly scriptId: string
  readonly lineNumber: number
  readonly columnNumber: number
}

// The function is entered only once the debugger has shown that it can stop it. Its arguments stop it too, when they
// are destructured.
const ENTER = `({ value: { f, isClass, state } }) => {
  const trap = new Proxy({}, { get() { throw 0 } })
  const args = Array(16).fill(trap)
  debugger
  try { if (state.depth > 0) isClass ? new f(...args) : f(...args).next() } finally { state.over = true }
}`

/**
 * What `[[Scopes]]` does not tell: the `this` of an arrow function, whether a variable is initialised, and whether
 * two functions share it. Turning the debugger on takes tens of milliseconds, so it is the last resort.
 */
export class Debugger {
  private readonly urls = new Map<string, string>()

  constructor(private readonly inspector: Inspector) {
    inspector.session.on('Debugger.scriptParsed', ({ params }) => this.urls.set(params.scriptId, params.url))
    inspector.post('Debugger.enable')
  }

  locationOf(f: object): Location {
    return this.inspector.slotsOf(f, '[[FunctionLocation]]')[0] as Location
  }

  urlOf(f: object): string {
    return this.urls.get(this.locationOf(f).scriptId) ?? ''
  }

  scriptAt({ scriptId }: Location): string {
    return (this.inspector.post('Debugger.getScriptSource', { scriptId }) as Protocol.GetScriptSourceReturnType)
      .scriptSource
  }

  /** Steps into `f`, looks around before its first statement, and abandons the call. None of its body runs. */
  inside<A>(f: object, isClass: boolean, look: (evaluate: Evaluate) => A): A {
    const { inspector } = this
    // Stepping passes over Node's promise hooks, which must not be abandoned halfway. It must not pass over `f`.
    inspector.post('Debugger.setBlackboxPatterns', { patterns: this.urlOf(f).startsWith('node:') ? [] : ['^node:'] })
    const state: { depth: number; over: boolean; outcome?: () => A } = { depth: 0, over: false }
    const onPause = ({ params: { callFrames } }: InspectorNotification<Protocol.PausedEventDataType>): void => {
      state.depth ||= callFrames.length
      if (state.over) return void inspector.post('Debugger.resume')
      if (callFrames.length <= state.depth) return void inspector.post('Debugger.stepInto')
      const { callFrameId } = callFrames[callFrames.length - state.depth - 1]
      try {
        const seen = look((expression) =>
          inspector.local(inspector.evaluate('Debugger.evaluateOnCallFrame', { callFrameId, expression }))
        )
        state.outcome = () => seen
      } catch (thrown) {
        state.outcome = () => {
          throw thrown
        }
      }
      inspector.post('Debugger.resume', { terminateOnResume: true })
    }
    inspector.session.on('Debugger.paused', onPause)
    try {
      inspector.run(ENTER, { f, isClass, state })
    } catch {
      // The protocol reports the abandoned call as an error.
    } finally {
      inspector.session.off('Debugger.paused', onPause)
    }
    if (state.outcome === undefined) throw new Unserializable('a function that the debugger could not look into')
    return state.outcome()
  }
}
