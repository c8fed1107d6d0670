/** What `observe` reports, on its way from a worker to the driver. */
import type { Observation } from '../../algebra/node.js'
import { type Classes, decodePage, encodePage } from '../../serialization/index.js'

/** One that cannot be encoded is left out. The driver then runs a job for it, which reports the problem. */
export const encodingObservations =
  (classes: Classes, send: (bytes: Uint8Array) => void) =>
  (observation: Observation): void => {
    let bytes: Uint8Array
    try {
      bytes = encodePage({ items: [observation] }, classes)
    } catch {
      return
    }
    send(bytes)
  }

export const decodeObservation = (bytes: Uint8Array, classes: Classes): Observation =>
  decodePage(bytes, classes).items[0] as Observation
