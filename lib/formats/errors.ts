/** The errors that all formats share. */
import { Failure, isFailure } from '../algebra/error.js'
import { withoutSecrets } from '../io/path.js'
import { shellPath } from '../support/shell.js'

/** For a file that does not suit its codec. A codec for the one path that the reader was given suits all of its files. */
export const codecAdvice = (file: string, paths: ReadonlyArray<string> = []): string =>
  `Run npx rdd-ts codec ${shellPath(withoutSecrets(paths.length === 1 ? paths[0] : file))} for a codec that fits`

/** For a file that does not suit its reader as a whole. The problem has no full stop. */
export const badHeader = (file: string, problem: string): Failure =>
  new Failure({ _tag: 'BadHeader', file, message: `${file}: ${problem}.` })

/** A `RecordTooLarge`. */
export const tooLarge = (file: string, offset: number, message: string): Failure =>
  new Failure({ _tag: 'RecordTooLarge', file, offset, message })

/** A look into a file whose rows may not be wanted. Gives nothing if its content is at fault. */
export const unlessFaulty = <A>(look: () => A): A | undefined => {
  try {
    return look()
  } catch (thrown) {
    if (isFailure(thrown) && !['Io', 'FileChanged', 'FileNotFound'].includes(thrown.error._tag)) return undefined
    throw thrown
  }
}
