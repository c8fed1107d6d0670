/** What the program has changed in the built-ins that a job uses. It travels if it can, and else there is a warning. */
import { type CapturePath, operatorOn, PathError } from '../capture-path.js'
import type { Patch } from '../graph.js'
import { type Introspection, packageAt } from '../inspect/introspection.js'
import { findPatches, functionsOf, isReplaced, isStandardMember } from '../inspect/patches.js'
import { SETTINGS_STAY_BEHIND } from '../references.js'
import { sourceOf } from '../source/text.js'
import { buildGraph } from './build-graph.js'
import type { ReferenceTable } from './reference-table.js'
import { Traversal } from './traversal.js'
import { type Warning, warningIn } from './warnings.js'

/** The language calls these methods, and those named by symbols, where no text names them. */
const HOOKS: ReadonlySet<string> = new Set(['toJSON', 'toString', 'valueOf'])

const nameOf = ({ path, key }: Patch): string =>
  path.join('.') + (typeof key === 'symbol' ? `[${String(key.description)}]` : `.${key}`)

const mentions = (source: string, { key }: Patch): boolean =>
  typeof key === 'symbol' ||
  HOOKS.has(key) ||
  source
    .split(`.${key}`)
    .slice(1)
    .some((rest) => !/^[\w$]/.test(rest))

const firstWhere = (traversal: Traversal, test: (source: string, f: object) => boolean): CapturePath | undefined => {
  for (const [{ f }, path] of traversal.closures) if (test(sourceOf(f), f)) return path
  return undefined
}

const startOf = (patch: Patch): CapturePath => ({
  value: patch.property,
  parent: { value: undefined },
  edge: { variable: nameOf(patch) }
})

/** Adds the patches that a job may use to its traversal, and reports what stays behind. */
export class Environment {
  readonly patches: Array<Patch> = []
  /** About what the option `setup` has to repeat. */
  readonly warnings: Array<Warning> = []

  constructor(
    private readonly traversal: Traversal,
    private readonly references: ReferenceTable,
    private readonly introspection: Introspection
  ) {
    // A patch can use another, which then comes up in the next round.
    for (let rest = findPatches(), count = Infinity; rest.length < count;) {
      count = rest.length
      rest = rest.filter((patch) => !this.takeIfUsed(patch))
    }
    if (this.patches.length > 0) traversal.from({ value: this.patches })
    this.checkMocks()
  }

  private takeIfUsed(patch: Patch): boolean {
    const user = firstWhere(this.traversal, (source) => mentions(source, patch))
    if (user === undefined) return false
    const name = packageAt(this.urlOf(functionsOf(patch)[0]))
    if (name !== undefined && this.references.externals.packages.has(name)) return true
    if (this.canTravel(patch)) {
      this.traversal.from(startOf(patch))
      this.patches.push(patch)
    } else if (name === undefined) {
      this.warn(user, `the program has set \`${nameOf(patch)}\` to a function that cannot travel`)
    } else if (!isStandardMember(patch)) {
      // What a package puts in the place of a standard member is a polyfill, and the worker's own will do.
      const message =
        `\`${nameOf(patch)}\` was added by a package, and a worker does not have it. ` +
        `List '${name}' in the option external, so that each worker loads it. ${SETTINGS_STAY_BEHIND}`
      this.warnings.push(warningIn(operatorOn(user), message))
    }
    return true
  }

  private canTravel(patch: Patch): boolean {
    const trial = new Traversal(this.references, this.introspection, () => undefined)
    try {
      trial.from(startOf(patch))
      buildGraph(trial, this.introspection, { value: patch.property }, new Map())
      return true
    } catch (thrown) {
      if (thrown instanceof PathError) return false
      throw thrown
    }
  }

  /** A test that mocks these would else use the real clock and the real network, unawares. */
  private checkMocks(): void {
    const { traversal } = this
    const clockUser = !isReplaced(Date)
      ? undefined
      : firstWhere(
          traversal,
          (source, f) => /\bnew Date\b(?!\([^)])/.test(source) && packageAt(this.urlOf(f)) === undefined
        )
    if (clockUser !== undefined) this.warn(clockUser, 'the program has replaced `Date`')
    const fetcher = firstWhere(traversal, (source) => /(?<![\w$.])fetch\(/.test(source))
    const fetch: unknown = fetcher && Reflect.get(globalThis, 'fetch')
    if (fetcher && typeof fetch === 'function' && !/^(node:|ext:|$)/.test(this.urlOf(fetch)))
      this.warn(fetcher, 'the program has replaced `fetch`')
  }

  private urlOf(f: object): string {
    return this.introspection.isAvailable() ? this.introspection.urlOf(f) : ''
  }

  private warn(user: CapturePath, change: string): void {
    const message = `${change}, and a worker has the original. Repeat the change in the option setup, or run the job on Lazy.`
    this.warnings.push(warningIn(operatorOn(user), message))
  }
}
