/** Which globals and built-in modules a worker has too. */

let main: typeof globalThis | undefined

/** The global object that the thread started with. A test runner may give this module another. */
export const mainGlobal = (): typeof globalThis =>
  (main ??= process.getBuiltinModule('node:vm').runInThisContext('globalThis') as typeof globalThis)

/** The runtime's own globals that can be enumerable. All other enumerable ones were put there by the program. */
const RUNTIME_GLOBALS: ReadonlySet<string> = new Set(
  `global process console Buffer clearImmediate setImmediate clearInterval clearTimeout setInterval setTimeout
  queueMicrotask structuredClone atob btoa performance fetch crypto navigator localStorage sessionStorage Deno`.split(
    /\s+/
  )
)

/** Whether a name, with or without `node:`, is one of Node's modules. */
export const isBuiltinModule = (name: string): boolean => process.getBuiltinModule('node:module').isBuiltin(name)

/** Whether a worker has a global of this name too. The REPL adds the built-in modules, and hides them. */
export const isStandardGlobal = (name: string): boolean =>
  RUNTIME_GLOBALS.has(name) ||
  (name in mainGlobal() && !Object.prototype.propertyIsEnumerable.call(mainGlobal(), name) && !isBuiltinModule(name))

/** For a runtime that does not list what it has loaded. None of these prints a warning when it loads. */
const QUIET_MODULES =
  `assert assert/strict buffer child_process crypto dns dns/promises events fs fs/promises http https
  net os path path/posix path/win32 perf_hooks querystring readline stream stream/promises string_decoder timers
  timers/promises url util util/types v8 vm worker_threads zlib`.split(/\s+/)

/** A module that is not loaded cannot have been captured, and loading them all would be slow and noisy. */
export const loadedBuiltinModules = (): ReadonlyArray<string> => {
  const { moduleLoadList = [] } = mainGlobal().process as { readonly moduleLoadList?: ReadonlyArray<string> }
  const loaded = moduleLoadList.flatMap((line) => /^NativeModule ((?!_|internal\/).*)/.exec(line)?.[1] ?? [])
  return (moduleLoadList.length === 0 ? QUIET_MODULES : loaded).map((name) => `node:${name}`).filter(isBuiltinModule)
}
