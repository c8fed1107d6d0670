/** Computes at the first call, and remembers. */
export const once = <A>(compute: () => A): (() => A) => {
  let known: { readonly value: A } | undefined
  return () => (known ??= { value: compute() }).value
}

/** Computes at the first call with each key, and remembers. */
export const memoized = <K, A>(f: (key: K) => A): ((key: K) => A) => {
  const known = new Map<K, A>()
  return (key) => (known.has(key) ? known : known.set(key, f(key))).get(key) as A
}

/** The value under a key, which is made if there is none. */
export const getOrInsert = <K, V>(
  map: { has: (key: K) => boolean; get: (key: K) => V | undefined; set: (key: K, value: V) => unknown },
  key: K,
  make: () => V
): V => {
  if (!map.has(key)) map.set(key, make())
  return map.get(key) as V
}
