/** Writes the input files, once. */
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { DATA_FOLDER } from './queries/inputs.js'
import { type FileKind, indices, scrambled, workload } from './workload.js'

const MEGABYTES_AT_SCALE_ONE = 100
const SMALL_FILES_AT_SCALE_ONE = 20_000
const LINES_PER_SMALL_FILE = 20

const typescriptSources = (): string => {
  const folder = dirname(require.resolve('typescript'))
  const names = readdirSync(folder).filter((name) => /\.(js|ts)$/.test(name))
  return names.map((name) => readFileSync(join(folder, name), 'utf8').replace(/\r\n?/g, '\n')).join('\n') + '\n'
}

const people = indices(20_000).map((i) => ({
  name: `Person number ${scrambled(i)}`,
  city: ['Lagos', 'São Paulo', 'Washington, D.C.', 'Kraków'][i % 4],
  age: i % 90,
  balance: (scrambled(i) % 1e6) / 100
}))

const contents: Record<Exclude<FileKind, 'small'>, () => readonly [header: string, block: string]> = {
  text: () => ['', typescriptSources()],
  csv: () => ['name,city,age,balance\n', people.map((p) => `${p.name},"${p.city}",${p.age},${p.balance}\n`).join('')],
  jsonl: () => ['', people.map((person) => `${JSON.stringify(person)}\n`).join('')]
}

const writeSmallFiles = (folder: string, count: number): void => {
  const lines = typescriptSources().split('\n')
  mkdirSync(folder, { recursive: true })
  for (const i of indices(count)) {
    const from = (i * LINES_PER_SMALL_FILE) % lines.length
    writeFileSync(join(folder, `${i}.txt`), lines.slice(from, from + LINES_PER_SMALL_FILE).join('\n'))
  }
}

/** Repeats a block of lines up to the size, and cuts at the end of a line. */
const writeRepeated = (path: string, [header, text]: readonly [string, string], bytes: number): void => {
  const block = Buffer.from(text)
  writeFileSync(path, header)
  for (let left = bytes; left > 0; left -= block.length) {
    appendFileSync(path, left >= block.length ? block : block.subarray(0, block.indexOf('\n', left) + 1))
  }
}

export const ensureFile = (kind: FileKind, scale: number): void => {
  const path = workload(scale).files[kind]
  if (existsSync(path)) return
  mkdirSync(DATA_FOLDER, { recursive: true })
  if (kind === 'small') writeSmallFiles(`${path}.part`, scale * SMALL_FILES_AT_SCALE_ONE)
  else writeRepeated(`${path}.part`, contents[kind](), scale * MEGABYTES_AT_SCALE_ONE * 1e6)
  renameSync(`${path}.part`, path)
}
