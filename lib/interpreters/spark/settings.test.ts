import { mkdirSync, mkdtempSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { scratchFolder } from './fixtures/harness.js'
import { parseProperties, printProperties } from './properties.js'
import { hadoopWarnings, settingsOf } from './settings.js'
import { prepareSubmission } from './submission.js'

const scratch = scratchFolder()
const newFolder = () => mkdtempSync(join(scratch, 'case-'))

const homeWith = (defaults) => {
  const home = newFolder()
  mkdirSync(join(home, 'conf'))
  writeFileSync(join(home, 'conf', 'spark-defaults.conf'), defaults)
  return home
}

beforeEach(() => void vi.stubEnv('SPARK_CONF_DIR', ''))
afterEach(() => void vi.unstubAllEnvs())

describe('properties, by the rules of java.util.Properties', () => {
  test.each([
    ['a=b\nc:d\r\ne f\rg', { a: 'b', c: 'd', e: 'f', g: '' }],
    ['  a \t = : b = c ', { a: ': b = c ' }],
    ['# a=b\\\n ! c=d\n\n \ne=#f', { e: '#f' }],
    ['a=b,\\\n   c,\\\r\n\td\ne=\\\\\nf', { a: 'b,c,d', e: '\\', f: '' }],
    ['a\\=\\ b=\\u00e9\\t\\q', { 'a= b': 'é\tq' }]
  ])('%j', (text, entries) => expect(Object.fromEntries(parseProperties(text))).toEqual(entries))

  test('any text is printed on one line, and read back', () => {
    const entries = [['spark.a b=#', ' "x"\\\n\t😀 ']]
    expect(printProperties(entries)).toMatch(/^[!-~]+\n$/)
    expect(parseProperties(printProperties(entries))).toEqual(entries)
  })
})

describe('settings', () => {
  const home = homeWith('spark.master  yarn \nspark.app.name theirs\nspark.log.level INFO\nother ignored')
  const chosen = (options) => ['spark.master', 'spark.app.name'].map((key) => settingsOf(options, home).get(key))

  test('options win over conf, and that over spark-defaults.conf', () => {
    const conf = { 'spark.master': 'local[3]', 'spark.app.name': 'conf' }
    expect(chosen({})).toEqual(['yarn', 'theirs'])
    expect(chosen({ conf })).toEqual(['local[3]', 'conf'])
    expect(chosen({ conf, master: 'local', appName: 'option' })).toEqual(['local', 'option'])
    expect(settingsOf({}, home).get('spark.log.level')).toBe('INFO')
  })

  test('SPARK_CONF_DIR replaces the conf folder', () => {
    vi.stubEnv('SPARK_CONF_DIR', newFolder())
    expect(chosen({})).toEqual(['local[*]', 'rdd-ts'])
  })

  test('a Hadoop setting that we do not apply is named', () => {
    const key = 'mapreduce.output.fileoutputformat.compress'
    expect(hadoopWarnings(new Map([[key, 'true']]))).toEqual([expect.stringContaining(key)])
    expect(hadoopWarnings(new Map([[key, 'false']]))).toEqual([])
  })
})

test('no setting is on the command line, and only its owner can read the file that has them', () => {
  const conf = { 'spark.hadoop.fs.azure.account.key.a': 'hush 1', 'spark.url': 'jdbc:x?password=hush2' }
  const { args } = prepareSubmission({}, settingsOf({ conf }, scratch), scratch, newFolder())
  const file = args[args.indexOf('--properties-file') + 1]
  expect(args.join(' ')).not.toContain('hush')
  expect(Object.fromEntries(parseProperties(readFileSync(file, 'utf8')))).toMatchObject(conf)
  expect(statSync(file).mode & 0o077).toBe(0)
})
