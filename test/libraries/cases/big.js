import Big from 'big.js'

const fivePlaces = () => void (Big.DP = 5)
fivePlaces()

const rate = new Big('0.1')

export const calls = {
  arithmetic: (n) => Big(n).plus('0.1').div(3).toString()
}

export const captures = {
  'an instance': { f: (n) => rate.times(n).plus('0.2').toString() }
}

export const records = {
  instances: { make: (n) => rate.times(n), add: (a, b) => a.plus(b), show: (sum) => sum.div(7).toString() }
}

export const settings = {
  'decimal places': { external: ['big.js'], setup: fivePlaces, f: calls.arithmetic }
}
