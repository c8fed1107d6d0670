/** Code generation. The text is ours alone: users' functions and data go in as arguments. */

let allowed: boolean | undefined
let compiled = 0

// The one place where the engine turns text into code.
// eslint-disable-next-line @typescript-eslint/no-implied-eval
const evaluate = (body: string): unknown => (new Function(`'use strict'; ${body}`) as () => unknown)()

/** False under `--disallow-code-generation-from-strings` or a content security policy. */
export const canCompile = (): boolean => {
  try {
    return (allowed ??= evaluate('return true') === true)
  } catch {
    return (allowed = false)
  }
}

interface Shelf {
  readonly byShape: Map<string, unknown>
  readonly deeper: WeakMap<object, Shelf>
}

const emptyShelf = (): Shelf => ({ byShape: new Map(), deeper: new WeakMap() })

const root = emptyShelf()

/**
 * One compiled function for each shape and list of callees. V8 inlines a call only where it has seen one target,
 * so other callees get a copy of their own. The serial number keeps V8 from sharing equal texts.
 */
export const specialised = (callees: ReadonlyArray<object>, shape: string, source: () => string): unknown => {
  let shelf = root
  for (const callee of callees) {
    const next = shelf.deeper.get(callee) ?? emptyShelf()
    shelf.deeper.set(callee, next)
    shelf = next
  }
  if (!shelf.byShape.has(shape)) shelf.byShape.set(shape, evaluate(`/* ${compiled++} */ return (${source()})`))
  return shelf.byShape.get(shape)
}
