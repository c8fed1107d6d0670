/** How the two ends of a transfer number their classes. Only the number is encoded, never any code. */
export interface Classes {
  /** `undefined` refuses the instances. A constructor that its prototype does not name has a number of its own. */
  readonly idOf: (prototype: object) => number | undefined
  readonly prototypeOf: (id: number) => object | undefined
}

/** Numbers prototypes as it meets them. For bytes that stay within one thread. */
export const localClasses = (): Classes => {
  const ids = new Map<object, number>()
  const prototypes: Array<object> = []
  return {
    idOf: (prototype) => {
      if (!ids.has(prototype)) ids.set(prototype, prototypes.push(prototype) - 1)
      return ids.get(prototype)
    },
    prototypeOf: (id) => prototypes[id]
  }
}

/** Refuses every instance of a class. */
export const noClasses: Classes = { idOf: () => undefined, prototypeOf: () => undefined }
