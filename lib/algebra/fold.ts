/** A node of a plan, before or after placement. */
export interface Tree<N> {
  readonly parents: ReadonlyArray<N>
}

/** The nodes under `root` that are not `done`, each once, parents first and from left to right. */
export const parentsFirst = <N extends Tree<N>>(root: N, done: (node: N) => boolean): ReadonlyArray<N> => {
  const order: Array<N> = []
  const seen = new Set<N>()
  const path: Array<{ readonly node: N; visited: number }> = []
  const enter = (node: N): void => {
    if (seen.has(node) || done(node)) return
    seen.add(node)
    path.push({ node, visited: 0 })
  }
  enter(root)
  for (let top = path.at(-1); top !== undefined; top = path.at(-1)) {
    if (top.visited < top.node.parents.length) {
      enter(top.node.parents[top.visited++])
    } else {
      order.push(top.node)
      path.pop()
    }
  }
  return order
}

/** Results by node. A `Map` or a `WeakMap` will do. */
export interface Memo<N, B> {
  readonly has: (node: N) => boolean
  readonly get: (node: N) => B | undefined
  readonly set: (node: N, result: B) => unknown
}

/** Folds a plan from its sources, stack-safely. A shared node is visited once, and a node in `memo` not at all. */
export const fold = <N extends Tree<N>, B>(
  root: N,
  visit: (node: N, parents: ReadonlyArray<B>) => B,
  memo: Memo<N, B> = new Map<N, B>()
): B => {
  const resultOf = (node: N): B => memo.get(node) as B
  for (const node of parentsFirst(root, (node) => memo.has(node)))
    memo.set(node, visit(node, node.parents.map(resultOf)))
  return resultOf(root)
}
