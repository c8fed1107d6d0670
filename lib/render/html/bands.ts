/** The rows of boxes on a page, and the records in them. */
import * as O from 'fp-ts/lib/Option.js'
import { counted } from '../../support/words.js'
import { total } from '../../trace/measures.js'
import type {
  Calls as CallSample,
  Driver,
  Job,
  Outbox,
  Partition,
  Record,
  Shuffle,
  Side,
  Step
} from '../../trace/trace.js'
import { resultLabelOf, workOf } from '../driver.js'
import { callText, combines, remarksOn, stepName } from '../phrases.js'
import { placementOf, sideName } from './captions.js'
import type { Band, Box, Calls, Chip, Limits } from './page.js'

/** Hues this far apart never repeat, and the first few differ most. */
const GOLDEN_ANGLE = 137.508
const FIRST_HUE = 250

export const callsOf = (calls: CallSample | undefined, most: number): Calls => {
  const texts = (calls?.first ?? []).slice(0, most).map(callText)
  return { texts, cut: (calls?.count ?? 0) - texts.length }
}

/** Collects bands. Each method gives the index of its band. */
export class Bands {
  readonly all: Array<Band> = []
  private readonly drafts: Array<Chip> = []
  private readonly results = new Map<Step, number>()
  private readonly hues = new Map<string, number>()

  constructor(private readonly limits: Limits) {}

  /** Every record on the page. Inputs that are not on it count as cut. */
  chips(): ReadonlyArray<Chip> {
    const present = new Set(this.drafts.map(({ id }) => id))
    return this.drafts.map((chip) => {
      const from = chip.from.filter((id) => present.has(id))
      return { ...chip, from, cut: chip.cut + chip.from.length - from.length }
    })
  }

  result(step: Step): number {
    const band =
      this.results.get(step) ??
      this.add(
        stepName(step),
        step.partitions,
        (partition, index) =>
          this.sample(partition, index) ?? {
            count: partition.count,
            note: remarksOn(partition).join(', '),
            failed: partition.status === 'failed',
            chips: this.shown(partition.records).map((record) => [
              this.chip(
                record,
                index,
                O.isSome(step.partitioner) ? placementOf(record, step.partitioner.value, index) : undefined
              )
            ])
          }
      )
    this.results.set(step, band)
    return band
  }

  /** One box, with the driver's work and the result. */
  driver(job: Job, driver: Driver, { partitions }: Step): number {
    const from = partitions
      .slice(0, this.limits.partitions)
      .flatMap(({ records }) => this.shown(records).map(({ id }) => id))
    const { result: text, merges } = driver
    const calls = merges.count > 0 ? callsOf(merges, this.limits.records) : undefined
    return this.add('driver', [{ count: 1 }], () => ({
      count: 1,
      note: resultLabelOf(job),
      failed: false,
      work: workOf(driver),
      chips: text === undefined ? [] : [[this.value({ text, from, cut: total(partitions) - from.length, calls })]]
    }))
  }

  outboxes(shuffle: Shuffle, side: Side, input: Step): number {
    const name = sideName(side, shuffle)
    const change = combines(shuffle, side) ? ', combined' : side.rekeyed ? ', keyed' : ''
    const box = (outbox: Outbox, index: number): Box => ({
      count: outbox.count,
      note: '',
      failed: false,
      chips: this.shown(outbox.records).map((record) => [
        this.chip(
          record,
          index,
          side.skipped && side.rekeyed ? undefined : placementOf(record, shuffle.partitioner, record.to)
        ),
        side.skipped ? 'stays' : `→ p${record.to}`
      ])
    })
    return this.add(`${name === '' ? '' : `${name}: `}${stepName(input)}${change}`, side.outboxes, box, change === '')
  }

  /** The records of the outboxes again, where they arrive. */
  inboxes(shuffle: Shuffle): number {
    const arrivals = shuffle.inboxes.map((): Array<Box['chips'][number]> => [])
    for (const side of shuffle.sides)
      for (const [from, { records }] of side.outboxes.slice(0, this.limits.partitions).entries())
        for (const { id, to } of this.shown(records))
          arrivals[to].push([id, `${sideName(side, shuffle) || 'from'} p${from}`])
    const most = shuffle.sides.reduce(
      (longest, { outboxes }) => outboxes.reduce((n, { records }) => Math.max(n, records.length), longest),
      0
    )
    return this.add('arrived', shuffle.inboxes, ({ count }, index) => ({
      count,
      note: '',
      failed: false,
      chips: this.shown(arrivals[index].length === count ? arrivals[index] : arrivals[index].slice(0, most))
    }))
  }

  /** A sort's first job is drawn with the keys that it sampled, and not with the record that carries them. */
  private sample({ sampled }: Partition, partition: number): Box | undefined {
    if (sampled === undefined) return undefined
    const why = 'It is in the sample of keys from which the driver chooses the ranges.'
    const chips = this.shown(sampled.keys).map(
      (text) => [this.value({ text, partition, from: [], cut: 0, why })] as const
    )
    return { count: sampled.count, note: `sampled from ${counted(sampled.seen, 'key')}`, failed: false, chips }
  }

  /** Adds a chip for what is no record of the trace. Its id is negative. */
  private value(chip: Omit<Chip, 'id' | 'band'>): number {
    const id = -1 - this.drafts.length
    this.drafts.push({ ...chip, id, band: this.all.length })
    return id
  }

  private shown<A>(records: ReadonlyArray<A>): ReadonlyArray<A> {
    return records.slice(0, this.limits.records)
  }

  private add<P extends { readonly count: number }>(
    title: string,
    partitions: ReadonlyArray<P>,
    box: (partition: P, index: number) => Box,
    isRepeat = false
  ): number {
    const left = partitions.slice(this.limits.partitions)
    const rest =
      left.length === 0
        ? ''
        : `Not drawn: ${counted(left.length, 'more partition')}, ${counted(total(left), 'record')}.`
    return this.all.push({ title, boxes: partitions.slice(0, this.limits.partitions).map(box), isRepeat, rest }) - 1
  }

  private chip(record: Record, partition: number, why: string | undefined): number {
    const { id, text, key, from, fromCut } = record
    const isSent = ('to' in record && why !== undefined) || undefined
    const keyed = O.isSome(key) ? { keyLength: key.value.length, hue: this.hueOf(key.value) } : {}
    const calls = record.calls && callsOf(record.calls, this.limits.records)
    this.drafts.push({ id, text, ...keyed, calls, band: this.all.length, partition, from, cut: fromCut, why, isSent })
    return id
  }

  private hueOf(key: string): number {
    const hue = this.hues.get(key) ?? Math.round(FIRST_HUE + this.hues.size * GOLDEN_ANGLE) % 360
    this.hues.set(key, hue)
    return hue
  }
}
