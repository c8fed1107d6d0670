import type { Applicative1 } from 'fp-ts/lib/Applicative.js'
import type { Apply1 } from 'fp-ts/lib/Apply.js'
import type { Chain1 } from 'fp-ts/lib/Chain.js'
import type { ChainRec1 } from 'fp-ts/lib/ChainRec.js'
import type { FromEither1 } from 'fp-ts/lib/FromEither.js'
import type { FromIO1 } from 'fp-ts/lib/FromIO.js'
import type { FromTask1 } from 'fp-ts/lib/FromTask.js'
import type { Functor1 } from 'fp-ts/lib/Functor.js'
import type { Monad1 } from 'fp-ts/lib/Monad.js'
import type { MonadIO1 } from 'fp-ts/lib/MonadIO.js'
import type { MonadTask1 } from 'fp-ts/lib/MonadTask.js'
import type { MonadThrow1 } from 'fp-ts/lib/MonadThrow.js'
import type { Pointed1 } from 'fp-ts/lib/Pointed.js'
import * as Free from '../../algebra/action.js'
import type { Action } from '../../algebra/action.js'
import { toRddError } from '../../algebra/error.js'
import { fromEither, fromIO, fromTask } from './lifting.js'
import { chainRec } from './loops.js'
import { ap, of } from './monad.js'

/** The name of `Action` among fp-ts's higher-kinded types. */
export const URI = 'rdd-ts/Action'
export type URI = typeof URI

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly [URI]: Action<A>
  }
}

/** The instance for `map`. */
export const Functor: Functor1<URI> = { URI, map: Free.map }

/** The instance for `of`. */
export const Pointed: Pointed1<URI> = { URI, of }

/** The instance for `ap`, which runs from left to right. */
export const Apply: Apply1<URI> = { ...Functor, ap: (fab, fa) => ap(fa)(fab) }

/** `Apply` with `of`, for `traverse` and `sequenceS`. */
export const Applicative: Applicative1<URI> = { ...Apply, of }

/** The instance for `flatMap`. */
export const Chain: Chain1<URI> = { ...Apply, chain: Free.flatMap }

/** `Chain` with `of`, for monad transformers. */
export const Monad: Monad1<URI> = { ...Applicative, ...Chain }

/** The instance for `chainRec`. */
export const ChainRec: ChainRec1<URI> = { ...Chain, chainRec: (start, step) => chainRec(step)(start) }

/** The instance for `fromEither`. */
export const FromEither: FromEither1<URI> = { URI, fromEither }

/** The instance for `fromIO`. */
export const FromIO: FromIO1<URI> = { URI, fromIO }

/** The instance for `fromTask`. */
export const FromTask: FromTask1<URI> = { ...FromIO, fromTask }

/** `Monad` with `fromIO`. */
export const MonadIO: MonadIO1<URI> = { ...Monad, ...FromIO }

/** `Monad` with `fromTask`. */
export const MonadTask: MonadTask1<URI> = { ...Monad, ...FromTask }

/** `Monad` with failure. What is thrown becomes an error as in `fromEither`. */
export const MonadThrow: MonadThrow1<URI> = { ...Monad, throwError: (error) => Free.fail(toRddError(error)) }
