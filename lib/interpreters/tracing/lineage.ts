/** Values on their way through a job, with the records that they came from. */
import type { FunctionCall } from '../../trace/trace.js'

export interface Origin {
  /** The ids of records in the trace. */
  readonly ids: ReadonlyArray<number>
  /** How many more there are, which the trace did not keep. */
  readonly cut: number
  /** The calls that have made the value so far, within its step. */
  readonly calls?: ReadonlyArray<FunctionCall>
  readonly callsCut?: number
}

export interface Item {
  readonly value: unknown
  readonly origin: Origin
  /** For a cogrouped key: the origin of each value of each side. */
  readonly sides?: ReadonlyArray<ReadonlyArray<Origin>>
}

export const nowhere: Origin = { ids: [], cut: 0 }

export const notKept: Origin = { ids: [], cut: 1 }

const noCalls: ReadonlyArray<FunctionCall> = []

/** Collects the origins of everything that goes into one value. */
export class Origins implements Origin {
  ids = nowhere.ids as Array<number>
  cut = 0
  calls = noCalls as Array<FunctionCall>
  callsCut = 0

  add({ ids, cut, calls = noCalls, callsCut = 0 }: Origin): this {
    this.cut += cut
    this.callsCut += callsCut
    if (calls.length > 0 && this.calls === noCalls) this.calls = []
    for (const call of calls) this.calls.push(call)
    if (ids.length > 0 && this.ids === nowhere.ids) this.ids = []
    for (const id of ids) this.ids.push(id)
    return this
  }
}

export const allOf = (origins: ReadonlyArray<Origin>): Origin =>
  origins.reduce<Origins>((all, origin) => all.add(origin), new Origins())

/** A join lists the product of a key's sides, left outermost. Row `n` comes from one value of each. */
export const rowOrigin = ([left, right]: NonNullable<Item['sides']>, n: number): Origin => {
  const width = Math.max(right.length, 1)
  return allOf([left.at(Math.floor(n / width)) ?? nowhere, right.at(n % width) ?? nowhere])
}

/**
 * Infers lineage through a function that gets whole partitions, from when it reads and when it emits. An output
 * comes from what was read since the last one, or else from where that one came. A record that is passed on as soon
 * as it is read comes from itself alone.
 */
export class Readings {
  private fresh: Origins | undefined
  private latest: Item | undefined
  private origin = nowhere

  constructor(private readonly inputs: number) {}

  read(item: Item | undefined): void {
    this.latest = item
    if (item !== undefined) (this.fresh ??= new Origins()).add(item.origin)
  }

  emit(value: unknown, withCalls: (origin: Origin) => Origin): Item {
    const passedOn = this.inputs === 1 && Object.is(this.latest?.value, value) ? this.latest : undefined
    this.origin = passedOn?.origin ?? this.fresh ?? this.origin
    this.fresh = undefined
    return { value, origin: withCalls(this.origin) }
  }
}
