/** Stands in for `room.ts` in a browser, which does not tell how full its heap is. */
export const requireRoom = (): void => undefined
