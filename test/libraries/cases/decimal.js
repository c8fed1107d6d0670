import Decimal from 'decimal.js'

const halfEven = () => void Decimal.set({ rounding: Decimal.ROUND_HALF_EVEN })
halfEven()

const rate = new Decimal('0.1')
const Short = Decimal.clone({ precision: 3 })

export const calls = {
  arithmetic: (n) => new Decimal(n).plus('0.1').div(3).toString(),
  'a setting': (n) => new Decimal('1.125').plus(n).toFixed(2)
}

export const captures = {
  'an instance': { f: (n) => rate.times(n).plus('0.2').toString() }
}

export const records = {
  instances: { make: (n) => rate.times(n), add: (a, b) => a.plus(b), show: (sum) => sum.div(7).toString() },
  'instances of two classes with one prototype': {
    make: (n) => (n % 2 === 0 ? new Short(n) : new Decimal(n)),
    show: (number) => number.div(7).toString()
  }
}

export const settings = {
  rounding: { external: ['decimal.js'], setup: halfEven, f: calls['a setting'] }
}
