/**
 * The maps that make pairs and take them apart, as text. Called, each is shared by all plans, meets every type and
 * builds its pair. Written into a loop, it meets one type, and V8 leaves out a pair that goes no further.
 */
import type { ElementStep } from '../contract.js'

/** A step in a loop: the function to hold, and the expression that applies it to an element. */
export interface LoopStep {
  readonly _tag: ElementStep['_tag']
  readonly name: string
  readonly f: unknown
  readonly text: (f: string, x: string) => string
}

/** The key or the value of an element that has to be a pair. */
export const side = (x: string, index: 0 | 1): string =>
  `(Array.isArray(${x}) && ${x}.length === 2 ? ${x} : asPair(${x}))[${index}]`

export const called = ({ _tag, f }: ElementStep): LoopStep => ({
  _tag,
  name: _tag,
  f,
  text: (callee, x) => `${callee}(${x})`
})

export const inlined = (step: ElementStep): LoopStep => {
  const { description } = step
  const written = (text: LoopStep['text'], f?: unknown): LoopStep => ({
    _tag: 'Map',
    name: String(description?._tag),
    f,
    text
  })
  switch (description?._tag) {
    case 'Keys':
      return written((_, x) => side(x, 0))
    case 'Values':
      return written((_, x) => side(x, 1))
    case 'KeyBy':
      return written((f, x) => `[${f}(${x}), ${x}]`, description.f)
    case 'MapValues':
      return written((f, x) => `[${side(x, 0)}, ${f}(${x}[1])]`, description.f)
    default:
      return called(step)
  }
}
