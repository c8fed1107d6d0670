/**
 * The library's own closures travel to workers as recipes: the name of a factory and its arguments.
 * That needs no inspector, and sends none of our source.
 */
export interface Recipe {
  readonly name: string
  readonly args: ReadonlyArray<unknown>
}

type Factory = (...args: ReadonlyArray<unknown>) => object

const factories = new Map<string, Factory>()
const recipes = new WeakMap<object, Recipe>()

/** Registers a factory, at module level and under a unique name. What it makes remembers its recipe. */
export const portable = <F extends (...args: never) => object>(name: string, factory: F): F => {
  if (factories.has(name)) throw new Error(`Two portable factories are named ${name}`)
  const make: Factory = (...args) => {
    const made = (factory as unknown as Factory)(...args)
    recipes.set(made, { name, args })
    return made
  }
  factories.set(name, make)
  return make as unknown as F
}

/** Registers a function or an object that captures nothing. */
export const portableValue = <A extends object>(name: string, value: A): A => portable(name, () => value)()

/** For a value that equals what the factory of the recipe would make. */
export const withRecipe = <A extends object>(value: A, recipe: Recipe): A => (recipes.set(value, recipe), value)

export const recipeOf = (value: object): Recipe | undefined => recipes.get(value)

/** Makes the value again. The module that registers its factory has to be loaded. */
export const fromRecipe = ({ name, args }: Recipe): object => {
  const factory = factories.get(name)
  if (factory === undefined) throw new Error(`No portable factory is named ${name}`)
  return factory(...args)
}
