import type { OperatorDoc } from './operator-docs.js'

const introduction = `# Operators

<!-- Generated from the doc comments by \`npm run docs:operators\`. -->

All of \`rdd-ts/RDD\`. Operators are data-last, for \`pipe\`. In the examples \`N\`, \`S\`, \`O\` and \`E\` are the fp-ts modules
number, string, Option and Either, and \`t\` is io-ts; \`// =>\` gives what an action returns or what an RDD collects to,
with a \`defaultParallelism\` of 2. The [guide](guide.md#options) explains \`ShuffleOptions\` and \`SortOptions\`, and lists the
fp-ts instances. [Files](files.md) and [binary files](binary-files.md) have the options of the readers and the saves.`

const entry = ({ name, signatures, summary, examples }: OperatorDoc): string =>
  [
    `### ${name}`,
    summary,
    [
      '```typescript',
      ...signatures.map((signature) => `${name}: ${signature}`),
      ...examples.map(({ text }) => `\n${text}`),
      '```'
    ].join('\n')
  ].join('\n\n')

/** The text of docs/operators.md. */
export const reference = (docs: ReadonlyArray<OperatorDoc>): string => {
  const categories = [...new Set(docs.flatMap(({ category }) => category ?? []))]
  const members = (name: string): ReadonlyArray<OperatorDoc> => docs.filter(({ category }) => category === name)
  const links = (name: string): string =>
    members(name)
      .map((doc) => `[${doc.name}](#${doc.name.toLowerCase()})`)
      .join(', ')
  const index = [
    '| Group | Operators |',
    '| --- | --- |',
    ...categories.map((name) => `| ${name} | ${links(name)} |`)
  ].join('\n')
  return (
    [introduction, index, ...categories.flatMap((name) => [`## ${name}`, ...members(name).map(entry)])].join('\n\n') +
    '\n'
  )
}
