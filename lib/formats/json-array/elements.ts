/** Finds the array of a JSON document, and cuts it into blocks of whole elements. */
import { Failure } from '../../algebra/error.js'
import { isSavedPart } from '../splits.js'
import type { ByteBlock } from '../text/records.js'
import type { TextFile } from '../text/text-file.js'
import { JsonDocument } from './document.js'

/** The keys and indices that lead from the top of a document to a value. */
export type JsonPath = ReadonlyArray<string | number>

/** Consecutive elements, with the commas between them. */
export interface ElementBlock extends ByteBlock {
  readonly firstIndex: number
  /** Where each element starts in `bytes`. */
  readonly starts: ReadonlyArray<number>
  /** Where the comma or bracket after each is. */
  readonly ends: ReadonlyArray<number>
}

const MOST_SHOWN = 5

const MANY_VALUES = 'If the file has a value on each line, read it with jsonLinesFile.'

function* blocksIn(document: JsonDocument): Generator<ElementBlock, void> {
  let [offset, firstIndex] = [0, 0]
  let [starts, ends]: [Array<number>, Array<number>] = [[], []]
  function* flush(): Generator<ElementBlock, void> {
    if (ends.length === 0) return
    const block = { bytes: document.release(offset + ends[ends.length - 1]), offset, firstIndex, starts, ends }
    firstIndex += ends.length
    starts = []
    ends = []
    yield block
  }
  try {
    for (const index of document.members()) {
      const start = document.hold()
      document.skipValue(index as number)
      if (ends.length === 0) offset = start
      starts.push(start - offset)
      ends.push(document.offset - offset)
      if (document.offset - offset >= document.text.mostChunkBytes) yield* flush()
    }
  } catch (thrown) {
    // A stray quote in one of these is the likely cause, and a `take` may need no more.
    yield* flush()
    throw thrown
  }
  yield* flush()
}

const KINDS: Readonly<Partial<Record<string, string>>> = { '[': 'an array', '{': 'an object', '"': 'text' }

const noArray = ({ text }: JsonDocument, here: JsonPath, fault: string, cure: string): Failure => {
  const subject = here.length === 0 ? 'the document' : `the value at ${JSON.stringify(here)}`
  return new Failure({ _tag: 'BadHeader', file: text.path, message: `${text.path}: ${subject} ${fault}. ${cure}` })
}

const cureAmong = (arrays: ReadonlyArray<JsonPath>): string =>
  arrays.length === 0
    ? 'Set the option at to the keys that lead to the array, or read the whole document with wholeTextFiles.'
    : `Set ${arrays.map((path) => `{ at: ${JSON.stringify(path)} }`).join(' or ')}.`

/** Reads the value at `here` to its end, so that a file which is cut short does not pass for a whole one. */
function* blocksBelow(document: JsonDocument, at: JsonPath, here: JsonPath): Generator<ElementBlock, void> {
  const [opening, step] = [document.peek(), at.at(here.length)]
  if (opening === '[' && step === undefined) return yield* blocksIn(document)
  if (opening !== '[' && opening !== '{' && here.length === 0) throw document.unexpected('an array or an object')
  if (',:]}'.includes(opening)) throw document.unexpected('a value')
  const wanted = typeof step === 'string' ? '{' : '['
  const fault = `is ${KINDS[opening] ?? 'null, a number or a boolean'}, and not ${KINDS[wanted] ?? ''}`
  if (opening === '[' && wanted === '{') throw noArray(document, here, fault, cureAmong([here]))
  if (opening !== '[' && opening !== '{') throw noArray(document, here, fault, cureAmong([]))
  const arrays: Array<JsonPath> = []
  let isFound = false
  for (const key of document.members()) {
    if (key !== step) {
      if (document.peek() === '[' && arrays.length < MOST_SHOWN) arrays.push([...here, key])
      document.skipValue()
      continue
    }
    if (isFound) throw document.corrupt(document.offset, `the key ${JSON.stringify(key)} occurs twice. Remove one.`)
    isFound = true
    yield* blocksBelow(document, at, [...here, key])
  }
  if (isFound) return
  const lack = `has no ${typeof step === 'string' ? 'key' : 'index'} ${JSON.stringify(step)}`
  const cure = here.length === 0 && document.peek() !== '' ? MANY_VALUES : cureAmong(arrays)
  throw noArray(document, here, opening === wanted ? lack : fault, cure)
}

/** A blank file is a download that failed, unless it is what a save made of an empty partition. */
export function* elementBlocks(text: TextFile, at: JsonPath): Generator<ElementBlock, void> {
  const document = new JsonDocument(text)
  if (document.peek() === '') {
    if (isSavedPart(text)) return
    throw document.corrupt(
      0,
      'the file is empty, and so holds no JSON array. Copy or write it again: an array with no elements is [].'
    )
  }
  yield* blocksBelow(document, at, [])
  if (document.peek() !== '')
    throw document.corrupt(document.offset, `more follows the end of the document. ${MANY_VALUES}`)
}
