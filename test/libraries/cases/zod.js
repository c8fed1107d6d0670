import { z } from 'zod'

const makeRow = () => z.object({ n: z.number().min(2), tag: z.string().default('none') })
const Row = makeRow()
const Count = z.number().int()

const outcome = ({ success, data, error }) => (success ? data : error.issues[0].message)

export const calls = {
  'a schema made in the task': (n) => outcome(makeRow().safeParse({ n }))
}

export const captures = {
  'an object schema': { f: (n) => outcome(Row.safeParse({ n })), inside: (n) => outcome(makeRow().safeParse({ n })) },
  'a number schema': { f: (n) => Count.parse(n), inside: (n) => z.number().int().parse(n) }
}

export const records = {
  'parsed rows': { make: (n) => z.object({ at: z.coerce.date() }).parse({ at: n }), show: ({ at }) => at.getTime() }
}
