import * as R from 'ramda'

const evenSquares = R.pipe(
  R.range(0),
  R.filter((n) => n % 2 === 0),
  R.map((n) => n * n)
)
const lens = R.lensPath(['a', 'b'])

export const calls = {
  'a function': (n) => R.sum(R.range(0, n)),
  'a placeholder': (n) => R.subtract(R.__, 1)(n),
  'equality by value': (n) => R.uniq([{ n }, { n }, { n: 2 }])
}

export const captures = {
  'a pipeline': { f: evenSquares },
  'a lens': { f: (n) => R.over(lens, R.inc, { a: { b: n } }) }
}

export const records = {
  'zipped objects': { make: (n) => R.zipObj(['a', 'b'], [n, [n]]), show: R.prop('b') }
}
