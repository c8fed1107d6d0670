/**
 * When `globalThis` is given to code that the optimiser cannot read, it lists all that can be reached from there.
 * Vitest's state is more than it will list, so it would work long and then assume less than in a user's program.
 * It runs no getter, so behind getters that state is out of its sight.
 */
for (const name of Reflect.ownKeys(globalThis).filter((name) => /vitest|matchers|expect/i.test(String(name)))) {
  const { configurable, enumerable, ...field } = Object.getOwnPropertyDescriptor(globalThis, name)
  if (configurable && 'value' in field)
    Object.defineProperty(globalThis, name, {
      enumerable,
      get: () => field.value,
      set: (value) => (field.value = value)
    })
}
