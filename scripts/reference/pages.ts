/** The generated pages of the manual. */
import { getOrInsert } from '../../lib/support/once.js'
import { type ExportDoc, type ModuleDoc, operatorsIn } from './exports.js'

const NOTICE = '<!-- Generated from the doc comments by `npm run docs:reference`. -->'

const ABOUT_OPERATORS = `The operators of \`rdd-ts/RDD\`. Each takes the RDD last, for \`pipe\`. In the examples \`N\`, \`S\`, \`O\` and \`E\` are the fp-ts
modules number, string, Option and Either, and \`t\` is io-ts; \`// =>\` gives what an action returns or what an RDD collects
to, with a \`defaultParallelism\` of 2. The [reference](reference.md#rdd) has the types of the options, and the fp-ts instances.`

const ABOUT_MODULES = `Every public module, with all that it exports. The module \`Lazy\` is imported from \`rdd-ts/Lazy\`, and so on. The root,
\`rdd-ts\`, exports each as a namespace, except \`Parallel\`, \`Spark\` and \`laws\`. The operators of \`RDD\` have
[a page of their own](operators.md).`

const table = (header: ReadonlyArray<string>, rows: ReadonlyArray<ReadonlyArray<string>>): string =>
  [header, header.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replaceAll('\n', ' ')).join(' | ')} |`)
    .join('\n')

const link = (name: string): string => `[${name}](#${name.toLowerCase().replace('.', '')})`

/** Writes the entries of one page. What an earlier entry has shown becomes a link to it. */
const entries = (): ((title: string, doc: ExportDoc) => string) => {
  const titles = new Map<unknown, string>()
  const fieldTitles = new Map<unknown, Map<string, string>>()
  const fieldsOf = (title: string, fields: ExportDoc['fields']): ReadonlyArray<string> => {
    const rows: Array<ReadonlyArray<string>> = []
    const inherited = new Map<string, Array<string>>()
    for (const { name, type, summary, declaration } of fields) {
      // A field of a generic interface has another type in each heir.
      const shownIn = getOrInsert(
        getOrInsert(fieldTitles, declaration, () => new Map<string, string>()),
        name + type,
        () => title
      )
      if (shownIn === title) rows.push([`\`${name}\``, `\`${type}\``, summary])
      else getOrInsert(inherited, shownIn, () => []).push(`\`${name}\``)
    }
    return [
      ...(rows.length > 0 ? [table(['Field', 'Type', 'Meaning'], rows)] : []),
      ...Array.from(inherited, ([shownIn, names]) => `As in ${link(shownIn)}: ${names.join(', ')}.`)
    ]
  }
  return (title, { name, isValue, signatures, summary, examples, fields, declaration }) => {
    const shownIn = getOrInsert(titles, declaration, () => title)
    if (shownIn !== title && !isValue) return `### ${title}\n\nThe same as ${link(shownIn)}.`
    const code = [
      ...signatures.map((signature) => (isValue ? `${name}: ${signature}` : `type ${name} = ${signature}`)),
      ...examples.map(({ text }) => `\n${text}`)
    ]
    return [
      `### ${title}`,
      summary,
      ...(code.length > 0 ? [['```typescript', ...code, '```'].join('\n')] : []),
      ...fieldsOf(title, fields)
    ].join('\n\n')
  }
}

const page = (title: string, ...parts: ReadonlyArray<string>): string =>
  `${[`# ${title}`, NOTICE, ...parts].join('\n\n')}\n`

const operatorsPage = (operators: ReadonlyArray<ExportDoc>): string => {
  const categories = [...new Set(operators.flatMap(({ category }) => category ?? []))]
  const members = (name: string): ReadonlyArray<ExportDoc> => operators.filter(({ category }) => category === name)
  const index = categories.map((name) => [
    name,
    members(name)
      .map((doc) => link(doc.name))
      .join(', ')
  ])
  const entry = entries()
  const sections = categories.flatMap((name) => [`## ${name}`, ...members(name).map((doc) => entry(doc.name, doc))])
  return page('Operators', ABOUT_OPERATORS, table(['Group', 'Operators'], index), ...sections)
}

const modulesPage = (all: ReadonlyArray<ModuleDoc>): string => {
  // `RDD` goes first, so that the options of files stand with their operators.
  const modules = all.toSorted((a, b) => Number(b.name === 'RDD') - Number(a.name === 'RDD'))
  const operators = operatorsIn(modules)
  const index = modules.map(({ name, summary }) => [link(name), summary])
  const entry = entries()
  const sections = modules.flatMap(({ name, exports }) => [
    `## ${name}`,
    ...exports.filter((doc) => !operators.includes(doc)).map((doc) => entry(`${name}.${doc.name}`, doc))
  ])
  return page('Reference', ABOUT_MODULES, table(['Module', 'Purpose'], index), ...sections)
}

/** The text of each page, by its path. */
export const referencePages = (modules: ReadonlyArray<ModuleDoc>): Readonly<Record<string, string>> => ({
  'docs/operators.md': operatorsPage(operatorsIn(modules)),
  'docs/reference.md': modulesPage(modules)
})
