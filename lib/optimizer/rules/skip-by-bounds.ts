/** The comparisons with constants in a reader's filters let it skip row groups, pages and folders. */
import { fold } from '../../algebra/fold.js'
import type { Comparison, Condition } from '../../algebra/scan.js'
import { typeKindOf } from '../analysis/collections.js'
import { isNullable, isOnly, isPrimitive, memberOf, type Type, typeOfKinds } from '../analysis/type.js'
import { allOf, formulaOf, implied } from '../logic.js'
import { type Plan, rewritten } from '../plan.js'
import type { Term } from '../term.js'
import type { Rule } from './rule.js'

type Compare = Extract<Condition, { readonly _tag: 'Compare' }>

const MIRRORED: Partial<Record<string, Comparison>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
  '===': '===',
  '!==': '!=='
}
const NEGATED: Record<Comparison, Comparison> = {
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  '===': '!==',
  '!==': '==='
}

const MOST_ALTERNATIVES = 256

const connect = (_tag: 'And' | 'Or', members: ReadonlyArray<Condition>): Condition => ({ _tag, members })

const compare = (path: ReadonlyArray<string>, comparison: Comparison, value: unknown): Compare => ({
  _tag: 'Compare',
  path,
  comparison,
  value: value as Compare['value']
})

const isPrimitiveValue = (value: unknown): boolean => isPrimitive(typeOfKinds(typeKindOf(value)))

/** The date whose time a term is. */
const dateIn = (term: Term): Term | undefined =>
  (term._tag === 'Method' && (term.name === 'getTime' || term.name === 'valueOf')) ||
  (term._tag === 'Operation' && term.operator === 'plus')
    ? term.operands[0]
    : undefined

const compared = (
  row: Type,
  subject: Term,
  comparison: Comparison,
  value: unknown,
  holds: boolean
): Condition | undefined => {
  const field = dateIn(subject) ?? subject
  if (field._tag !== 'Input') return undefined
  const type = field.path.reduce(memberOf, row)
  const isEquality = comparison === '===' || comparison === '!=='
  if (isPrimitive(type) && field === subject && isPrimitiveValue(value)) {
    // NaN and undefined fail a comparison and its opposite alike.
    const isTotal = isEquality || (isOnly(type, 'string') && typeof value === 'string')
    return holds || isTotal ? compare(field.path, holds ? comparison : NEGATED[comparison], value) : undefined
  }
  if (field === subject && isEquality)
    return value == null ? compare(field.path, holds ? comparison : NEGATED[comparison], value) : undefined
  // `getTime` throws on null, where `<` takes it for 0.
  const isDate =
    isOnly(type, 'date') || (subject._tag === 'Method' && isOnly(type, 'date', 'null', 'undefined') && isNullable(type))
  const time = typeof value === 'number' || (typeKindOf(value) === 'date' && !isEquality) ? Number(value) : NaN
  return holds && isDate && new Date(time).getTime() === time
    ? compare(field.path, comparison, new Date(time))
    : undefined
}

const membership = (row: Type, [table, subject]: ReadonlyArray<Term>, holds: boolean): Condition | undefined => {
  const values =
    table._tag === 'Record'
      ? table.operands.map((item) => (item._tag === 'Constant' ? item.value : NaN))
      : table._tag === 'Constant'
        ? table.value
        : undefined
  const isShort = Array.isArray(values)
    ? values.length <= MOST_ALTERNATIVES
    : values instanceof Set && values.size <= MOST_ALTERNATIVES
  if (!isShort || subject._tag !== 'Input') return undefined
  const each = Array.from(values as Iterable<unknown>, (value) =>
    Number.isNaN(value) ? undefined : compared(row, subject, '===', value, holds)
  )
  return each.every((one) => one !== undefined) ? connect(holds ? 'Or' : 'And', each) : undefined
}

const prefixed = (row: Type, [subject, prefix]: ReadonlyArray<Term>): Condition | undefined => {
  const text = prefix._tag === 'Constant' && typeof prefix.value === 'string' ? prefix.value : ''
  const last = text.charCodeAt(text.length - 1)
  if (
    subject._tag !== 'Input' ||
    !(last < 0xffff) ||
    !isOnly(subject.path.reduce(memberOf, row), 'string', 'null', 'undefined')
  )
    return undefined
  return connect('And', [
    compare(subject.path, '>=', text),
    compare(subject.path, '<', text.slice(0, -1) + String.fromCharCode(last + 1))
  ])
}

const conditionOf =
  (row: Type) =>
  (term: Term, holds: boolean): Condition | undefined => {
    if (term._tag === 'Input')
      return isOnly(term.path.reduce(memberOf, row), 'boolean', 'null', 'undefined')
        ? compared(row, term, '===', true, holds)
        : undefined
    if (term._tag === 'Method' && term.operands.length === 2) {
      if (term.name === 'includes' || term.name === 'has') return membership(row, term.operands, holds)
      if (term.name === 'startsWith' && holds) return prefixed(row, term.operands)
    }
    if (term._tag !== 'Operation' || term.operands.length !== 2) return undefined
    const [a, b] = term.operands
    const [subject, other] = a._tag === 'Constant' ? [b, a] : [a, b]
    if (other._tag !== 'Constant') return undefined
    if ((term.operator === '==' || term.operator === '!=') && other.value == null)
      return membership(
        row,
        [{ _tag: 'Constant', value: [null, undefined] }, subject],
        holds === (term.operator === '==')
      )
    const mirrored = MIRRORED[term.operator]
    return (
      mirrored && compared(row, subject, subject === a ? (term.operator as Comparison) : mirrored, other.value, holds)
    )
  }

export const skipByBounds: Rule = (root) =>
  fold<Plan, Plan>(root, (plan, parents) => {
    const { request, type, node } = plan
    const condition = request && implied(formulaOf(allOf(request.predicates)), conditionOf(type), connect)
    return request && condition
      ? rewritten({ ...plan, request: { ...request, condition } }, 'skipByBounds', node.operator)
      : { ...plan, parents }
  })
