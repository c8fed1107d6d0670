// Two modules of lib/ are replaced in the build, so that a user's bundler takes along what they stand for.
import { mkdirSync, writeFileSync } from 'node:fs'

export const REPLACED = /(remote.packed-worker|s3.sdk)\.ts$/

/** The text of a replaced module. Node reads the packed worker only if it needs it. */
export const standIn = (path, isEsModule) => {
  const dist = isEsModule ? '../../../..' : '..'
  const [name, file] = path.endsWith('sdk.ts') ? ['loadSdk', 'aws.cjs'] : ['packedWorker', 'packed-worker.cjs']
  const load = isEsModule
    ? `import load from '${dist}/deferred/${file}'\nexport const ${name} = load`
    : `export const ${name} = () => require('${dist}/deferred/${file}')()`
  return `${load}\nexport const isBundled = ${isEsModule}`
}

/** Bundlers let a package be missing only where `require` is directly within `try`. */
export const writeSdkLoader = () => {
  const body = `{ try { return require('@aws-sdk/client-s3') } catch (error) { return Promise.reject(error) } }`
  mkdirSync('dist/deferred', { recursive: true })
  writeFileSync('dist/deferred/aws.cjs', `module.exports = () => ${body}\n`)
}
