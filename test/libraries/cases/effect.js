import * as Effect from 'effect/Effect'
import * as Option from 'effect/Option'
import * as Schema from 'effect/Schema'

const makeRow = () => Schema.Struct({ n: Schema.Number })
const Row = makeRow()
const ten = Option.some(10)

export const calls = {
  Option: (n) =>
    Option.getOrElse(
      Option.filter(Option.some(n), (x) => x > 1),
      () => -1
    ),
  Effect: (n) => Effect.runSync(Effect.map(Effect.succeed(n), (x) => x + 1))
}

export const captures = {
  'a schema': {
    f: (n) => Schema.decodeUnknownSync(Row)({ n }),
    inside: (n) => Schema.decodeUnknownSync(makeRow())({ n })
  },
  'an option': {
    f: (n) => Option.getOrThrow(Option.map(ten, (x) => x + n)),
    inside: (n) => Option.getOrThrow(Option.map(Option.some(10), (x) => x + n))
  }
}

export const records = {
  options: { make: (n) => (n % 2 === 0 ? Option.some(n) : Option.none()), show: (option) => Option.getOrNull(option) }
}
