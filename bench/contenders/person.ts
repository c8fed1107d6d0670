import * as t from 'io-ts'

export const Person = t.type({ name: t.string, city: t.string, age: t.number, balance: t.number })
