/** What an interpreter gives the few operators that hold something on the driver, for as long as a session lasts. */
import type { Placed } from '../../algebra/placement.js'
import type { Session } from '../../algebra/session.js'

export interface Resources {
  readonly memoryLimit?: number
  readonly tempDir?: string
  /** Frees what a cache holds. */
  readonly unpersist?: (plan: Placed) => void
  /** What has to be released when the session ends. */
  readonly finalizers: Set<() => Promise<void>>
}

/** By the placements, which all runs of a session share. */
const bySession = new WeakMap<Session['placed'], Resources>()

export const withResources = (session: Session, resources: Omit<Resources, 'finalizers'>): Session => {
  bySession.set(session.placed, { ...resources, finalizers: new Set() })
  return session
}

export const resourcesOf = (session: Session): Resources =>
  bySession.get(session.placed) ?? resourcesOf(withResources(session, {}))

/** For a session that can await, once its last run has ended. */
export const closeSession = async (session: Session): Promise<void> => {
  await Promise.allSettled(Array.from(resourcesOf(session).finalizers, (finalizer) => finalizer()))
}
