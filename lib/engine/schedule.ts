import { blocksRead } from './contract.js'
import type { Planner, Stage } from './planner.js'

/** Some tasks of one stage, by partition. */
export interface Round {
  readonly stage: Stage
  readonly partitions: ReadonlyArray<number>
}

/**
 * The tasks that a job still needs, stage by stage, ending with `last`. It walks back through the lineage, and stops
 * wherever `hasOutput` holds: so it serves for the reuse of caches and shuffles, and for recovery.
 */
export const missingRounds = (
  planner: Planner,
  last: Round,
  hasOutput: (stage: Stage, partition: number) => boolean
): ReadonlyArray<Round> => {
  const wanted = new Map<Stage, Set<number>>()
  const pending = last.partitions.map((partition): readonly [Stage, number] => [last.stage, partition])
  for (let task = pending.pop(); task !== undefined; task = pending.pop()) {
    const [reader, partition] = task
    for (const block of blocksRead(reader.program.pipe, reader.slice(partition))) {
      const writer = planner.stage(block.stage)
      if (writer.role === 'shuffle' && wanted.has(writer)) continue
      const partitions = wanted.get(writer) ?? new Set()
      wanted.set(writer, partitions)
      for (const needed of writer.role === 'shuffle' ? Array(writer.partitions).keys() : [block.index]) {
        if (partitions.has(needed) || hasOutput(writer, needed)) continue
        partitions.add(needed)
        pending.push([writer, needed])
      }
    }
  }
  return Array.from(wanted, ([stage, partitions]) => ({ stage, partitions: [...partitions].sort((a, b) => a - b) }))
    .filter((round) => round.partitions.length > 0)
    .sort((a, b) => a.stage.id - b.stage.id)
    .concat([{ stage: last.stage, partitions: [...last.partitions] }])
}
