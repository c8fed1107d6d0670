import _ from 'lodash'
import fp from 'lodash/fp.js'
import chunk from 'lodash/chunk.js'

const total = fp.flow(
  fp.map((n) => n * 2),
  fp.sum
)
const greet = _.template('<%= n %> rows')

export const calls = {
  'a function': (n) => _.sum([n, 1, 2]),
  'a module of its own': (n) => chunk(_.range(n), 2),
  'a shorthand': (n) => _.sortBy([{ a: n }, { a: 2 }], 'a'),
  'a chain': (n) =>
    _([n, 1])
      .map((x) => x + 1)
      .value(),
  'lodash/fp': (n) => fp.sum([n, 1])
}

export const captures = {
  'a composed function': {
    f: (n) => total([n, 1]),
    inside: (n) =>
      fp.flow(
        fp.map((x) => x * 2),
        fp.sum
      )([n, 1])
  },
  'a template': { f: (n) => greet({ n }), inside: (n) => _.template('<%= n %> rows')({ n }) }
}

export const records = {
  'merged objects': { make: (n) => _.merge({ a: { n } }, { a: { m: 1 } }), show: (record) => record.a.n + record.a.m }
}
