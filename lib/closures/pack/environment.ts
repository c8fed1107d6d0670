/** What the program has changed in the built-ins that a job uses. It travels if it can, and else there is a warning. */
import { type CapturePath, operatorOn, PathError } from '../capture-path.js'
import type { Patch } from '../graph.js'
import { type Introspection, packageAt } from '../inspect/introspection.js'
import { findPatches, functionsOf, isReplaced, isStandardMember } from '../inspect/patches.js'
import { SETTINGS_STAY_BEHIND } from '../references.js'
import { isNative, sourceOf } from '../../support/source.js'
import { Unserializable } from '../unserializable.js'
import { buildGraph } from './build-graph.js'
import type { ReferenceTable } from './reference-table.js'
import { Traversal } from './traversal.js'
import { type Warning, warningIn } from './warnings.js'

/** The language calls these methods, and those named by symbols, where no text names them. */
const HOOKS: ReadonlySet<string> = new Set(['toJSON', 'toString', 'valueOf'])

const REPEAT_IT = 'Repeat the change in the option setup, or run the job on Lazy.'

/** Whether a script is a part of Node or of Deno. */
const isRuntime = (url: string): boolean => /^(node|ext):/.test(url)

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
  readonly warnings: Array<Warning> = []

  constructor(
    private readonly traversal: Traversal,
    private readonly references: ReferenceTable,
    private readonly introspection: Introspection,
    /** The option `setup` is trusted to repeat what cannot travel. */
    private readonly hasSetup: boolean
  ) {
    // A patch can use another, which then comes up in the next round.
    for (let rest = findPatches(), count = Infinity; rest.length < count;) {
      count = rest.length
      rest = rest.filter((patch) => !this.takeIfUsed(patch))
    }
    if (this.patches.length > 0) traversal.from({ value: this.patches })
    if (!hasSetup) this.checkMocks()
  }

  private takeIfUsed(patch: Patch): boolean {
    const user = firstWhere(this.traversal, (source) => mentions(source, patch))
    if (user === undefined) return false
    const url = this.urlOf(functionsOf(patch)[0])
    const name = packageAt(url)
    if (isRuntime(url) || (name !== undefined && this.references.externals.packages.has(name))) return true
    if (this.canTravel(patch)) {
      this.traversal.from(startOf(patch))
      this.patches.push(patch)
    } else if (!this.hasSetup && (name === undefined || !isStandardMember(patch))) {
      // What a package puts in the place of a standard member is a polyfill, and the worker's own will do.
      this.leaveBehind(patch, user, name)
    }
    return true
  }

  /** A name after a dot may mean something else, and a package may test for it. Only a certain use is refused. */
  private leaveBehind(patch: Patch, user: CapturePath, packageName: string | undefined): void {
    const name = nameOf(patch)
    const origin = packageName === undefined ? 'the program has set' : 'a package has added'
    const advice =
      packageName === undefined
        ? REPEAT_IT
        : `List '${packageName}' in the option external, so that each worker loads it. ${SETTINGS_STAY_BEHIND}`
    const caller = firstWhere(this.traversal, (source, f) => source.includes(`${name}(`) && this.isUsers(f))
    if (caller !== undefined)
      throw new PathError(caller, new Unserializable(`a function that calls the patched \`${name}\``, advice))
    this.warnings.push(warningIn(operatorOn(user), `${origin} \`${name}\`, which cannot travel to a worker. ${advice}`))
  }

  private canTravel(patch: Patch): boolean {
    if (functionsOf(patch).some(isNative)) return false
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
    const readsClock = (source: string, f: object): boolean => /\bnew Date\b(?!\([^)])/.test(source) && this.isUsers(f)
    if (isReplaced(Date)) this.warnOfMock('Date', firstWhere(this.traversal, readsClock))
    const fetcher = firstWhere(this.traversal, (source) => /(?<![\w$.])fetch\(/.test(source))
    const fetch: unknown = fetcher && Reflect.get(globalThis, 'fetch')
    const url = typeof fetch === 'function' ? this.urlOf(fetch) : ''
    if (url !== '' && !isRuntime(url)) this.warnOfMock('fetch', fetcher)
  }

  private warnOfMock(name: string, user: CapturePath | undefined): void {
    const message = `the program has replaced \`${name}\`, and a worker has the original. ${REPEAT_IT}`
    if (user !== undefined) this.warnings.push(warningIn(operatorOn(user), message))
  }

  private isUsers(f: object): boolean {
    return packageAt(this.urlOf(f)) === undefined
  }

  private urlOf(f: object): string {
    return this.introspection.isAvailable() ? this.introspection.urlOf(f) : ''
  }
}
