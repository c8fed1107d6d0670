/** Writes the input files, once. */
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { DATA_FOLDER, type FileKind, indices, scrambled, workload } from './workload.js'

const MEGABYTES_AT_SCALE_ONE = 100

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

const contents: Record<FileKind, () => readonly [header: string, block: string]> = {
  text: () => ['', typescriptSources()],
  csv: () => ['name,city,age,balance\n', people.map((p) => `${p.name},"${p.city}",${p.age},${p.balance}\n`).join('')],
  jsonl: () => ['', people.map((person) => `${JSON.stringify(person)}\n`).join('')]
}

/** Repeats a block of lines up to the size, and cuts at the end of a line. */
export const ensureFile = (kind: FileKind, scale: number): void => {
  const path = workload(scale).files[kind]
  if (existsSync(path)) return
  const [header, text] = contents[kind]()
  const block = Buffer.from(text)
  mkdirSync(DATA_FOLDER, { recursive: true })
  writeFileSync(`${path}.part`, header)
  for (let left = scale * MEGABYTES_AT_SCALE_ONE * 1e6; left > 0; left -= block.length) {
    appendFileSync(`${path}.part`, left >= block.length ? block : block.subarray(0, block.indexOf('\n', left) + 1))
  }
  renameSync(`${path}.part`, path)
}
