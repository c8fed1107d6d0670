/** `singleFile`. Tasks write pieces, and the driver joins them. Compressed streams can be joined end to end. */
import * as Action from '../../algebra/action.js'
import * as build from '../../algebra/build.js'
import type { DriverContext, Operator, TaskContext } from '../../algebra/node.js'
import type { OutputFormat } from '../../formats/format.js'
import { stageFiles } from '../../io/commit/attempts.js'
import { requireStaging, type StagedFile } from '../../io/commit/staging.js'
import { portable, portableValue } from '../../support/portable.js'
import { encoded, type Output, type Part, writePartition } from './parts.js'

const rewrittenBytes = portable(
  'files/rewrittenBytes',
  <Options>({ format, options }: Output<Options>, first: Part) =>
    function* (piece: Part, { host }: TaskContext): Generator<Uint8Array, void> {
      for (const bytes of format.pieces?.rewrite?.(host.fileSystem, piece, first, options) ?? []) yield bytes.slice()
    }
)

const asTheyAre = portableValue<OutputFormat<unknown>>('formats/bytes', {
  *write(chunks, _options, write) {
    for (const bytes of chunks) {
      write(bytes as Uint8Array)
      yield
    }
  }
})

/** Has tasks write again the pieces that do not suit the head. */
const suiting = <Options>(
  operator: Operator,
  output: Output<Options>,
  pieces: ReadonlyArray<Part>,
  unsuited: ReadonlyArray<Part>
): Action.Action<ReadonlyArray<Part>> => {
  if (unsuited.length === 0) return Action.of(pieces)
  // With its status, a piece is a split that can be fetched ahead.
  const list = ({ host: { fileSystem } }: DriverContext): ReadonlyArray<Part> => {
    requireStaging(fileSystem, output.staging)
    return unsuited.map((piece) => ({ ...fileSystem.stat(piece.path), ...piece }))
  }
  const bytes = build.source(operator, list, rewrittenBytes(output, pieces[0]))
  const written = build.mapPartitions(operator, bytes, writePartition({ ...output, format: asTheyAre }))
  return Action.map(Action.job(operator, written), (results) => {
    const replacements = new Map(unsuited.map((piece, index) => [piece, results[index][0]]))
    return pieces.map((piece) => replacements.get(piece) ?? piece)
  })
}

/** Makes one file of the parts of a save. */
export const joined = <Options>(
  operator: Operator,
  output: Output<Options>,
  parts: ReadonlyArray<Part>
): Action.Action<ReadonlyArray<StagedFile>> => {
  const { format, options, staging, compression } = output
  const pieces = parts.filter(({ isEmpty }) => !isEmpty)
  const framed = Action.effect(({ host: { fileSystem } }) => ({
    ...format.pieces?.frame(parts, options),
    unsuited: pieces.filter((piece) => format.pieces?.rewrite?.(fileSystem, piece, pieces[0], options) !== undefined)
  }))
  return Action.flatMap(framed, ({ head = new Uint8Array(0), tail = new Uint8Array(0), unsuited }) => {
    if (pieces.length === 1 && head.length + tail.length === 0) return Action.of([{ path: pieces[0].path, name: '' }])
    return Action.flatMap(suiting(operator, output, pieces, unsuited), (suited) =>
      Action.effect(({ host: { fileSystem } }) => {
        const before = head.length > 0 || pieces.length === 0 ? [encoded(compression, head)] : []
        const after = tail.length > 0 ? [encoded(compression, tail)] : []
        return stageFiles(fileSystem, staging, [['', [...before, ...suited, ...after]]])
      })
    )
  })
}
