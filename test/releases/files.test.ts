/** What a release saved opens whole. */
import { join } from 'node:path'
import { RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters } from '../interpreters.js'
import { saves } from './5b2eece/saves.js'

describe.each(interpreters)('$name', ({ run }) => {
  test.each(Object.entries(saves))('reads the %s of the release 5b2eece', async (name, { read, records }) => {
    expect(await run(RDD.collect(read(join(__dirname, '5b2eece/files', name))))).toStrictEqual(records)
  })
})
