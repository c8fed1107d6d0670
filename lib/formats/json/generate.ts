/**
 * The source of a reader for lines that follow a template, with the codec's checks folded in. It stops before any line
 * that it is not sure of. Throughout, `c` is the byte at `p`.
 */
import type { Projection, ScanRequest } from '../../algebra/scan.js'
import { type FieldCode, filterBindings, filterCode, isRejectedCode, recordCode } from '../../schema/record.js'
import { type Field, objectPart, passes, type Schema, type SchemaOf } from '../../schema/schema.js'
import { ABSENT, fieldValidator, orRejected, REJECTED } from '../../schema/validator.js'
import { checkRowCode, madeCode, RECORDS_PER_CALL } from '../text/compiled.js'
import { MOST_KEYS, type ObjectTemplate, type Template } from './template.js'
import { isKey, numberCode } from './tokens.js'

/** A place in a line where a value is checked. The generated code gets a cache and a validator for each. */
export interface CheckSite {
  /** Nothing, for a field that the codec does not name. */
  readonly schema: Schema | undefined
  /** The value is part of one that a codec checks as a whole. */
  readonly isWithinCodec: boolean
  /** The nearest above it, for warnings. */
  readonly key?: string | undefined
  /** For a field that a line lacks. */
  readonly missing?: Field
  /** Which partition folder gives that field its value. */
  readonly constant?: number
}

/** How a value is read. With no `projection` it is checked, but not built. */
interface ValuePlan extends Pick<CheckSite, 'schema' | 'isWithinCodec' | 'key'> {
  readonly template: Template
  readonly projection: Projection | undefined
}

/** What only the object that is a whole row has. */
interface RowContext {
  readonly constants: ReadonlyArray<string>
  readonly filters: ScanRequest['filters']
}

/** V8 does not optimise a very long function. Past this many values, objects and arrays go to `JSON.parse`. */
const MOST_SITES = 90

const SPACES = 'while (c === 32 || c === 9) c = bytes[++p]'
const AT_LINE_END = 'if (c !== 10 && c !== 13) break lines'

/** The one schema that objects, or arrays, go to. */
const memberFor = <Kind extends 'struct' | 'list'>(kind: Kind, schema: Schema): SchemaOf<Kind> | undefined =>
  objectPart(schema).kind === kind ? (objectPart(schema) as SchemaOf<Kind>) : undefined

/** The order of keys that look like indices is not the line's, and `__proto__` means something else in a literal. */
const isUsable = ({ keys }: ObjectTemplate): boolean =>
  keys.length <= MOST_KEYS && !keys.some((key) => key === '__proto__' || /^\d+$/.test(key))

/** Whether to build the value costs more than to find its end a second time. */
const isCostly = ({ object, items }: Template, schema: Schema | undefined): boolean =>
  schema === undefined ||
  passes(schema, 'string') ||
  (object !== undefined && memberFor('struct', schema) !== undefined) ||
  (items !== undefined && memberFor('list', schema) !== undefined)

class ReaderSource {
  readonly sites: Array<CheckSite> = []
  private names = 0
  private readonly next: string

  /** `spaces` is the code that skips them between tokens. */
  constructor(private readonly spaces: string) {
    this.next = `c = bytes[++p]; ${spaces}`
  }

  /** Reads the value at `p` into `target`, checked. One that is not built leaves there anything but `ABSENT`. */
  value(target: string, plan: ValuePlan): string {
    const { template, schema, isWithinCodec, projection, key } = plan
    const site = this.sites.push({ schema, isWithinCodec, key }) - 1
    const check = `if (typeof (${target} = checks[${site}](${target})) === 'symbol') break lines`
    // A codec that shows no parts needs the whole value.
    const whole = { isWithinCodec: true, schema: undefined, projection: 'whole' } as const
    const branches: Array<string> = []
    const hasRoom = this.sites.length < MOST_SITES
    const { object, items } = template
    if (hasRoom && object !== undefined && isUsable(object)) {
      const struct = schema && memberFor('struct', schema)
      const code =
        schema === undefined || (struct !== undefined && struct.others !== 'mixed')
          ? this.object(target, object, { ...plan, schema: struct })
          : `${this.object(target, object, whole)}\n${check}`
      branches.push(`if (c === 123) { ${code} }`)
    }
    if (hasRoom && items !== undefined) {
      const list = schema && memberFor('list', schema)
      const code =
        schema === undefined || list !== undefined
          ? this.array(target, {
              template: items,
              schema: list?.item,
              key,
              isWithinCodec,
              projection: projection && 'whole'
            })
          : `${this.array(target, { ...whole, template: items })}\n${check}`
      branches.push(`if (c === 91) { ${code} }`)
    }
    const takes = (type: 'string' | 'number' | 'integer'): boolean => schema === undefined || passes(schema, type)
    const isNumeric = branches.length === 0 && !(schema?.kind === 'primitive' && schema.type === 'string')
    const checkNumber = takes('number') ? '' : takes('integer') ? `if (!Number.isInteger(n)) { ${check} }` : check
    const skipText = `if (c === 34) {
      if ((p = stringEnd(bytes, view, p + 1)) < 0) break lines
      ${target} = 0; c = bytes[p]
      break scalar
    }`
    return `${branches.map((branch) => `${branch} else `).join('')}scalar: {
      s = p
      ${projection === undefined && takes('string') ? skipText : ''}
      ${isNumeric ? numberCode(target, checkNumber) : ''}
      if ((p = c === 34 ? stringEnd(bytes, view, p + 1) : valueEnd(bytes, view, p, deepest)) < 0) break lines
      if (typeof (${target} = caches[${site}].find(cursor, s, p)) === 'symbol') break lines
      ${projection === undefined ? '' : `${target} = ${madeCode(target, 's', 'p')}`}
      c = bytes[p]
    }
    ${this.spaces}`
  }

  /** Short arrays are made at their size: one that has grown keeps room for 17 items. */
  private array(target: string, ofItems: ValuePlan): string {
    const [item, first, second, items, count] = ['item', 'first', 'second', 'items', 'count'].map(
      (name) => `${name}${this.names++}`
    )
    const isBuilt = ofItems.projection !== undefined
    const add = `if (++${count} === 1) ${first} = ${item}
      else if (${count} === 2) ${second} = ${item}
      else if (${count} === 3) ${items} = [${first}, ${second}, ${item}]
      else ${items}.push(${item})`
    const built = `${count} === 0 ? [] : ${count} === 1 ? [${first}] : ${count} === 2 ? [${first}, ${second}] : ${count} === 3 ? ${items} : ${items}.slice()`
    return `let ${item}, ${first}, ${second}, ${items}, ${count} = 0
    ${this.next}
    if (c !== 93) for (;;) {
      ${this.value(item, ofItems)}
      ${isBuilt ? add : ''}
      if (c === 93) break
      if (c !== 44) break lines
      ${this.next}
    }
    c = bytes[++p]
    ${target} = ${isBuilt ? built : '0'}`
  }

  /** Checks a field now, and builds it from a second reading if its row passes the filters. */
  private deferred(variable: string, plan: ValuePlan): readonly [now: string, later: string] {
    const start = `${variable}start`
    return [
      `${start} = p\n${this.value(variable, { ...plan, projection: undefined })}`,
      `if (${variable} !== ABSENT) { c = bytes[p = ${start}]\n${this.value(variable, plan)} }`
    ]
  }

  /** Each key of the template may be there or not, in the template's order. */
  object(
    target: string,
    { keys, values, variants }: ObjectTemplate,
    plan: Omit<ValuePlan, 'template'>,
    row?: RowContext
  ): string {
    const id = this.names++
    const { isWithinCodec, projection } = plan
    const struct = plan.schema as SchemaOf<'struct'> | undefined
    const { constants = [], filters = [] } = row ?? {}
    const fields = new Map(struct?.fields.map((field) => [field.name, field]))
    const isKept = (name: string): boolean => struct?.others !== 'dropped' || fields.has(name)
    const variableOf = (name: string): string => (keys.includes(name) ? `v${id}_${keys.indexOf(name)}` : 'ABSENT')
    const later: Array<string> = []
    const reads = keys.map((key) => {
      const [[test, length], schema, template] = [isKey(key), fields.get(key)?.schema, values.get(key) ?? {}]
      const isTested = filters.some((filter) => filter.fields.includes(key))
      const wanted = isTested || projection === 'whole' ? 'whole' : projection?.get(key)
      const own = { template, schema, isWithinCodec, key, projection: isKept(key) ? wanted : undefined }
      const isDeferred = filters.length > 0 && !isTested && own.projection !== undefined && isCostly(template, schema)
      const [now, after = ''] = isDeferred ? this.deferred(variableOf(key), own) : [this.value(variableOf(key), own)]
      later.push(after)
      return `if (${test}) {
        c = bytes[p += ${length}]; ${this.spaces}
        if (c !== 58) break lines
        ${this.next}
        ${now}
        if (c === 125) break fields${id}
        if (c !== 44) break lines
        ${this.next}
      }`
    })
    // The general path adds the constants before io-ts adds what is missing.
    const lacking = [...new Set([...constants, ...fields.keys()])].flatMap((name) => fields.get(name) ?? [])
    const [required, defaults, checks]: [Set<string>, Array<FieldCode>, Array<string>] = [new Set(), [], []]
    for (const missing of lacking) {
      const { name, schema } = missing
      const constant = constants.includes(name) ? constants.indexOf(name) : undefined
      const outcome = constant ?? orRejected(fieldValidator(missing))(undefined)
      if (outcome === REJECTED) {
        required.add(name)
        checks.push(`if (${variableOf(name)} === ABSENT) break lines`)
      } else if (outcome !== ABSENT) {
        const site = this.sites.push({ schema, isWithinCodec, missing, constant }) - 1
        defaults.push({ name, value: `d${site}`, optional: true })
        checks.push(`const d${site} = ${variableOf(name)} === ABSENT ? checks[${site}](undefined) : ABSENT
        if (${isRejectedCode(`d${site}`, true)}) break lines`)
      }
    }
    const inLine = keys.filter(isKept).map((name) => ({ name, value: variableOf(name), optional: !required.has(name) }))
    const layouts = [...variants].sort().map((variant) => {
      const present = new Set(JSON.parse(variant) as ReadonlyArray<string>)
      return [...inLine.filter(({ name }) => present.has(name)), ...defaults.filter(({ name }) => !present.has(name))]
    })
    const all = [...inLine, ...defaults]
    const tests = filters.map((filter, i) => filterCode(all, filter, i, 'break record')).join('\n')
    const again = later.join('') === '' ? '' : `const end = p\n${later.join('\n')}\nc = bytes[p = end]`
    return `${keys.map((key) => `let ${variableOf(key)} = ABSENT, ${variableOf(key)}start = 0`).join('\n')}
    ${this.next}
    if (c !== 125) fields${id}: {
      ${reads.join('\n')}
      break lines
    }
    c = bytes[++p]
    ${checks.join('\n')}
    ${row === undefined ? '' : `${SPACES}\n${AT_LINE_END}\n${tests}\n${again}`}
    ${projection === undefined ? `${target} = 0` : recordCode(all, { target, projection, layouts })}`
  }
}

/** `source` is an expression for a function of type `Generated`. */
export const generateReader = (
  template: Template,
  schema: Schema,
  constants: ReadonlyArray<string>,
  { projection, filters }: ScanRequest
): { readonly source: string; readonly sites: ReadonlyArray<CheckSite> } => {
  const generator = new ReaderSource(template.isSpaced === true ? SPACES : '')
  const { object } = template
  const isStruct = schema.kind === 'struct' && schema.others !== 'mixed' && object !== undefined && isUsable(object)
  // Any other row is checked as a whole, if it has to get its constants first.
  const isCheckedLast = constants.length > 0
  const whole = { template, schema: isCheckedLast ? undefined : schema, isWithinCodec: isCheckedLast }
  const line = isStruct
    ? `if (c !== 123) break lines
      ${generator.object('row', object, { schema, isWithinCodec: false, projection }, { constants, filters })}`
    : `${generator.value('row', { ...whole, projection: 'whole' })}\n${SPACES}\n${AT_LINE_END}\n${checkRowCode('break lines')}`
  const source = `function readJsonLines(cursor, batch, count, scope) {
  const { bytes, view, limit } = cursor
  const { caches, checks, tests, checkRow, stringEnd, valueEnd, deepest, ABSENT, POWERS_OF_TEN } = scope
  ${filterBindings(filters.length, 'tests')}
  let at = cursor.at, left = ${RECORDS_PER_CALL}
  lines: for (; at < limit && left > 0; left--) {
    let p = at, s = 0, c = bytes[p], n = 0, digits = 0, negative = false, row
    ${SPACES}
    if (c !== 10 && c !== 13) record: {
      ${line}
      batch[count++] = row
    }
    at = c === 13 && p + 1 < limit && bytes[p + 1] === 10 ? p + 2 : p + 1
  }
  cursor.at = at
  cursor.hasStopped = left > 0
  return count
}`
  return { source, sites: generator.sites }
}
