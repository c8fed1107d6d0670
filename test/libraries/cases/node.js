// Node's own modules, and the values that they give. Under jest those belong to another realm.
import * as crypto from 'node:crypto'
import { webcrypto } from 'node:crypto'
import * as path from 'node:path'
import * as zlib from 'node:zlib'
import { runInNewContext } from 'node:vm'

class Scale {
  factor = 3
  apply = (n) => n * this.factor
}

const cloned = structuredClone({ at: new Date(0), sizes: new Map([[1, [2]]]) })
const ofOtherRealm = runInNewContext('var base = 7; ({ k: 2, make() { return (n) => n * this.k + base } }).make()')

const bytes = Buffer.from('abc')

// The usual way to write bigints as JSON.
BigInt.prototype.toJSON = function () {
  return this.toString()
}

const day = globalThis.Temporal?.PlainDate.from('2024-01-31')

export const calls = {
  'a namespace': (n) => crypto.createHash('sha1').update(`${n}`).digest('hex'),
  'a computed member': (n) => path[n > 1 ? 'basename' : 'dirname']('/a/b'),
  'a module that is loaded late': (n) => zlib.gunzipSync(zlib.gzipSync(`${n}`)).toString(),
  'an exported instance': (n) => webcrypto.getRandomValues(new Uint8Array(n)).length,
  'a patched built-in': (n) => JSON.stringify([BigInt(n)]),
  globals: (n) => new URL(`?n=${Buffer.from([n]).toString('hex')}`, 'file:///a').href
}

export const captures = {
  'this in an arrow function': { f: new Scale().apply },
  'a cloned value': { f: (n) => [cloned.at.getTime() + n, [...cloned.sizes]] },
  'a function of another realm': { f: ofOtherRealm },
  'a Buffer': { f: (n) => bytes.toString('hex', n) },
  ...(day && { 'a Temporal date': { f: (n) => day.add({ months: n }).toString() } })
}

export const records = {
  ...(day && {
    'Temporal dates': {
      make: (n) => day.add({ days: n }),
      keyOf: (n) => day.add({ days: n % 3 }),
      show: (date) => date.dayOfYear
    }
  }),
  'cloned values': {
    make: (n) => structuredClone({ at: new Date(n), tags: new Set([n]), list: [n], error: new RangeError(`${n}`) }),
    keyOf: (n) => structuredClone({ group: [n % 3], at: new Date(0) }),
    show: ({ at, tags, list, error }) => [at.getTime(), tags.has(list[0]), error.name, error.message]
  }
}
