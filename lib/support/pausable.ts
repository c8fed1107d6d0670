/** Long synchronous work. It yields where an asynchronous run may give the event loop a turn. */
export type Pausable<A> = Generator<undefined, A, unknown>

/** Of cheap steps, such as one comparison or one look-up each. */
export const STEPS_BETWEEN_PAUSES = 16_384

/** For work that waits for no promise. */
export const runToEnd = <A>(work: Iterator<unknown, A>): A => {
  for (;;) {
    const next = work.next()
    if (next.done === true) return next.value
  }
}
