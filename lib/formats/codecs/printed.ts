/** Codecs together with their TypeScript. Each combinator makes both, so the two cannot differ. */
import * as t from 'io-ts'
import { printable } from '../../support/columns.js'
import { dateCodec } from './basic.js'
import { columnCodec, type ColumnCodecs, decimalCodec } from './exact.js'

/** A codec, and the TypeScript that makes it. */
export interface Printed {
  readonly codec: t.Mixed
  readonly source: string
}

/** A constant of io-ts. */
export const constant = (name: 'string' | 'number' | 'Int' | 'bigint' | 'boolean' | 'null' | 'unknown'): Printed => ({
  codec: t[name],
  source: `t.${name}`
})

/** The types that `Codecs` has a constant for. */
const CONSTANTS = ['int32', 'float32', 'localTimestamp', 'epochMicros', 'epochNanos']

/** A type that `Codecs.column` knows. */
export const column = (type: keyof ColumnCodecs): Printed => ({
  codec: columnCodec(type),
  source: CONSTANTS.includes(type) ? `Codecs.${type}` : `Codecs.column('${type}')`
})

export const decimal = (precision: number, scale: number): Printed => ({
  codec: decimalCodec(precision, scale),
  source: `Codecs.decimal(${precision}, ${scale})`
})

export const isoDate = (): Printed => ({ codec: dateCodec('yyyy-MM-dd'), source: "Codecs.date('yyyy-MM-dd')" })

/** A string literal that stays on its line, in code and on a terminal. */
const quoted = (text: string): string =>
  `'${printable(
    JSON.stringify(text)
      .slice(1, -1)
      .replace(/\\(.)|'/g, (mark, escaped) => (mark === "'" ? "\\'" : escaped === '"' ? '"' : mark))
  )}'`

/** Only in brackets is `__proto__` the name of a property. */
const keyOf = (name: string): string =>
  name === '__proto__' ? `['__proto__']` : /^[A-Za-z_$][\w$]*$/.test(name) ? name : quoted(name)

const block = (open: string, lines: ReadonlyArray<string>, close: string): string =>
  lines.length === 0 ? open + close : `${open}\n${lines.join(',\n').replace(/^/gm, '  ')}\n${close}`

const listed = (members: ReadonlyArray<Printed>): string => {
  const sources = members.map(({ source }) => source)
  return sources.some((source) => source.includes('\n')) ? block('[', sources, ']') : `[${sources.join(', ')}]`
}

const codecsOf = (members: ReadonlyArray<Printed>): [t.Mixed, t.Mixed] =>
  members.map(({ codec }) => codec) as [t.Mixed, t.Mixed]

/** Of no member at all, nothing is known. */
export const union = (members: ReadonlyArray<Printed>): Printed =>
  members.length > 1
    ? { codec: t.union(codecsOf(members)), source: `t.union(${listed(members)})` }
    : (members.at(0) ?? constant('unknown'))

export const array = ({ codec, source }: Printed): Printed => ({ codec: t.array(codec), source: `t.array(${source})` })

export const record = ({ codec, source }: Printed): Printed => ({
  codec: t.record(t.string, codec),
  source: `t.record(t.string, ${source})`
})

/** A property of an object. Some objects lack one that `isOptional`. */
export interface PrintedField extends Printed {
  readonly name: string
  readonly isOptional: boolean
}

const object = (kind: 'type' | 'partial', fields: ReadonlyArray<PrintedField>): Printed => ({
  codec: t[kind](Object.fromEntries(fields.map(({ name, codec }) => [name, codec]))),
  source: `t.${kind}(${block(
    '{',
    fields.map(({ name, source }) => `${keyOf(name)}: ${source}`),
    '}'
  )})`
})

/** After a NaN, io-ts goes on in a copy of the object, where it would not find a field named `__proto__`. */
const protoBeforeNaN = (fields: ReadonlyArray<PrintedField>): ReadonlyArray<PrintedField> => {
  const at = fields.findIndex(({ name }) => name === '__proto__')
  const isLate = at > 0 && fields.slice(0, at).some(({ source }) => /t\.number|Codecs\.float32/.test(source))
  return isLate ? [fields[at], ...fields.toSpliced(at, 1)] : fields
}

export const struct = (fields: ReadonlyArray<PrintedField>): Printed => {
  const required = protoBeforeNaN(fields.filter(({ isOptional }) => !isOptional))
  // Where an object lacks a field such as `constructor`, io-ts finds the one that all objects inherit.
  const optional = fields
    .filter(({ isOptional }) => isOptional)
    .map((field) => (field.name in Object.prototype ? { ...field, ...constant('unknown') } : field))
  if (optional.length === 0) return object('type', required)
  if (required.length === 0) return object('partial', optional)
  const both = [object('type', required), object('partial', optional)]
  return { codec: t.intersection(codecsOf(both)), source: `t.intersection(${listed(both)})` }
}

const literalOf = (value: unknown): string => {
  if (typeof value === 'string') return quoted(value)
  if (Array.isArray(value)) return `[${value.map(literalOf).join(', ')}]`
  if (typeof value !== 'object' || value === null) return String(value)
  const entries = Object.entries(value).filter(([, one]) => one !== undefined)
  return `{ ${entries.map(([name, one]) => `${keyOf(name)}: ${literalOf(one)}`).join(', ')} }`
}

/** A whole module, which exports the codec and its type as `Row`, and shows the call that reads with it. */
export const moduleOf = ({ source }: Printed, reader: string, options: object): string => {
  const hasOptions = Object.values(options).some((value) => value !== undefined)
  return [
    "import * as t from 'io-ts'",
    ...(source.replace(/'(?:\\.|[^\\'])*'/g, '').includes('Codecs.') ? ["import { Codecs } from 'rdd-ts'"] : []),
    '',
    `// Read with RDD.${reader}(path, Row${hasOptions ? `, ${literalOf(options)}` : ''})`,
    `export const Row = ${source}`,
    '',
    'export type Row = t.TypeOf<typeof Row>',
    ''
  ].join('\n')
}
