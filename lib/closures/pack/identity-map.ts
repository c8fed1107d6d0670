/** Half of the entries at which a `Map` gives up. */
const ENTRIES_PER_MAP = 2 ** 23

/** A map that grows past the 2^24 entries of a `Map`. Each key is added once. */
export class IdentityMap<V> {
  private readonly maps = [new Map<unknown, V>()]

  get(key: unknown): V | undefined {
    for (const map of this.maps) {
      const value = map.get(key)
      if (value !== undefined) return value
    }
    return undefined
  }

  add(key: unknown, value: V): V {
    if (this.maps[0].size === ENTRIES_PER_MAP) this.maps.unshift(new Map())
    this.maps[0].set(key, value)
    return value
  }
}
