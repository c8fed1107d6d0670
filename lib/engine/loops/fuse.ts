/** Turns a run of steps, with the kind of chunk before it and the sink after it, into the text of one loop. */
import { asBoolean, asIterable, asPair } from '../../algebra/elements.js'
import { Span } from '../../support/runs.js'
import { type Chunk, lengthOf, Stream } from './chunks.js'
import { canCompile, specialised } from '../../support/compile.js'
import { type LoopStep, side } from './inline.js'
import { outOfLine } from '../../support/out-of-line.js'
import type { Aggregation } from '../tables/aggregation.js'
import type { PageWriter, PageWriters } from '../memory/pages.js'
import type { Sink } from './sinks.js'
import { combineCode, type Table } from '../tables/tables.js'

/** Attributes a failure to the step at an index: -1 is the head, and the index after the last step is the sink. */
export type Blame = (thrown: unknown, at: number) => unknown

/** Beyond this V8 gives up on optimising, and nested blocks strain its parser. */
const MOST_STEPS = 200

export const canFuse = (steps: ReadonlyArray<unknown>): boolean => steps.length <= MOST_STEPS && canCompile()

/** Each opens a block in which `x0` is the element. */
const openings = {
  records: 'const { items } = chunk; for (let i = from; i < to; i++) { const x0 = items[i];',
  pairs: 'const { items, values } = chunk; for (let i = from; i < to; i++) { const x0 = [items[i], values[i]];',
  span: 'const { start, step } = chunk; for (let i = from; i < to; i++) { const x0 = start + i * step;',
  stream: 'for (const x0 of chunk.elements) {'
}

/** Inputs with the same opening can share a loop. */
export const openingOf = (input: Chunk): string => {
  if (input instanceof Span) return openings.span
  return input instanceof Stream ? openings.stream : input.values === undefined ? openings.records : openings.pairs
}

interface Ending {
  readonly before?: string
  readonly each: (x: string) => string
  readonly after?: string
}

const unpair = (x: string): string => `const key = ${side(x, 0)}, value = ${x}[1];`

const pushPair = (writer: string): string => `if (${writer}.countdown === 1) addPair(${writer}, key, value);
  else { ${writer}.items.push(key); ${writer}.values.push(value); ${writer}.countdown-- }`

const endings: Record<Sink['kind'] | 'yield', Ending> = {
  yield: { each: (x) => `yield ${x};` },
  fold: {
    before: 'const next = sink.step; let state = sink.state;',
    each: (x) => `state = next(state, ${x});`,
    after: 'sink.state = state;'
  },
  records: {
    before: 'const { writer } = sink;',
    each: (x) => `if (writer.countdown === 1) add(writer, ${x}); else { writer.items.push(${x}); writer.countdown-- }
      if (--sink.room <= 0) return true;`
  },
  pairs: { before: 'const { taker } = sink;', each: (x) => `${unpair(x)} taker.addPair(key, value);` },
  route: {
    before: 'const { place, writers } = sink;',
    each: (x) => `${unpair(x)}
      const writer = writers.of(place(key)); ${pushPair('writer')}
      if (--writers.countdown === 0) look(writers);`
  },
  combine: {
    before: 'const { taker, create, mergeValue, accumulate, mayBatch } = sink;',
    each: (x) => `${unpair(x)}
      const { table, batch } = taker;
      if (batch !== undefined) { ${pushPair('batch')} }
      else if (table === undefined) taker.addPair(key, value);
      else {
        const { running, keys } = table, { unpacked } = keys;
        const id = unpacked === undefined ? keys.locate(key, true) : unpacked.locate(key, true);
        ${combineCode('id', 'value')}
        if (mayGrow && --taker.countdown === 0) measure(taker, table, mayBatch);
      }`
  }
}

const body = (steps: ReadonlyArray<LoopStep>, ending: Ending, at: number, x: string): string => {
  if (at === steps.length) return `at = ${at}; ${ending.each(x)}`
  const y = `x${at + 1}`
  const rest = (element: string): string => body(steps, ending, at + 1, element)
  const result = steps[at].text(`f${at}`, x)
  switch (steps[at]._tag) {
    case 'Map':
      return `at = ${at}; const ${y} = ${result};\n${rest(y)}`
    case 'Filter':
      // A fold gives nothing before its end, so its check can wait. V8 makes a loop twice as fast if it has no call
      // that never ran.
      return ending === endings.fold
        ? `at = ${at}; const ${y}p = ${result};
          if (${y}p) { if (${y}p.then !== undefined) { thenable = ${y}p; thenableAt = at }\n${rest(x)} }`
        : `at = ${at}; if (asBoolean(${result})) {\n${rest(x)} }`
    case 'FlatMap':
      return `at = ${at}; const ${y}s = ${result};
        for (const ${y} of Array.isArray(${y}s) ? ${y}s : asIterable(${y}s)) {\n${rest(y)} at = ${at}; }`
  }
}

const loopSource = (opening: string, steps: ReadonlyArray<LoopStep>, end: keyof typeof endings): string => {
  const ending = endings[end]
  // It shows in profiles and stack traces.
  const name = ['fused', ...steps.slice(0, 8).map((step) => step.name), end].join('_')
  return `function${end === 'yield' ? '*' : ''} ${name}(chunk, from, to, steps, blame, { asBoolean, asIterable, asPair, add, addPair, look, measure }, sink) {
    ${steps.map((_, at) => `const f${at} = steps[${at}].f;`).join(' ')}
    ${ending.before ?? ''}
    let at = -1, thenable = false, thenableAt = -1;
    try { ${opening}\n${body(steps, ending, 0, 'x0')} at = -1; } at = thenableAt; asBoolean(thenable) }
    catch (thrown) { throw blame(thrown, at) }
    ${ending.after ?? ''}
    return false;
  }`
}

const helpers = {
  asBoolean,
  asIterable,
  asPair,
  add: outOfLine((writer: PageWriter, record: unknown) => writer.add(record)),
  addPair: outOfLine((writer: PageWriter, key: unknown, value: unknown) => writer.addPair(key, value)),
  look: outOfLine((writers: PageWriters) => writers.look()),
  measure: outOfLine((taker: Aggregation, table: Table, mayBatch: boolean) => {
    taker.measure(table)
    if (mayBatch && table.keys.isScattered) taker.startBatching()
  })
}

type Loop<Result> = (
  chunk: Chunk,
  from: number,
  to: number,
  steps: ReadonlyArray<LoopStep>,
  blame: Blame,
  given: typeof helpers,
  sink?: Sink
) => Result

const calleesOf = (sink: Sink): ReadonlyArray<unknown> => {
  switch (sink.kind) {
    case 'fold':
      return [sink.step]
    case 'combine':
      return [sink.create, sink.mergeValue, sink.accumulate]
    case 'route':
      return [sink.place, sink.maker]
    default:
      return []
  }
}

const loopFor = <Result>(
  opening: string,
  steps: ReadonlyArray<LoopStep>,
  sink: Sink | undefined,
  variant: string
): Loop<Result> => {
  const end = sink?.kind ?? 'yield'
  const callees = [...steps.map((step) => step.f), ...(sink === undefined ? [] : calleesOf(sink))]
  const shape = [opening, ...steps.map((step) => step.name), end, variant].join()
  return specialised(callees, shape, () => loopSource(opening, steps, end)) as Loop<Result>
}

/** Many short calls get the loop optimised as a whole. One long call is entered midway, and boxes its numbers. */
const STRETCH = 4096

/** Runs inputs with one opening into a sink. True means that the sink wants no more. */
export const pushLoop = (
  opening: string,
  steps: ReadonlyArray<LoopStep>,
  sink: Sink,
  blame: Blame,
  variant: string
): ((chunk: Chunk) => boolean) => {
  const loop = loopFor<boolean>(opening, steps, sink, variant)
  return (chunk) => {
    const length = lengthOf(chunk)
    for (let from = 0; from < length; from += STRETCH) {
      if (loop(chunk, from, Math.min(from + STRETCH, length), steps, blame, helpers, sink)) return true
    }
    return false
  }
}

export const pullLoop = (
  opening: string,
  steps: ReadonlyArray<LoopStep>,
  blame: Blame
): ((chunk: Chunk) => Iterable<unknown>) => {
  const loop = loopFor<Iterable<unknown>>(opening, steps, undefined, '')
  return (chunk) => loop(chunk, 0, lengthOf(chunk), steps, blame, helpers)
}
