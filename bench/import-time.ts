import { execFileSync } from 'node:child_process'
import { median } from './sample.js'

const PROCESSES = 15

const program = `
  require('fp-ts/lib/function.js'), require('fp-ts/lib/Either.js'), require('fp-ts/lib/Option.js')
  const start = performance.now()
  require('rdd-ts')
  console.log(performance.now() - start)`

/** The milliseconds that the package adds to a program that has loaded the three commonest modules of fp-ts. */
export const importTime = (): number =>
  median(
    Array.from({ length: PROCESSES }, () =>
      Number(execFileSync(process.execPath, ['-e', program], { encoding: 'utf8' }))
    )
  )
