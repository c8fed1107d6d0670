/** JavaScript's operators on values that are not known yet. */
import { evaluate } from '../evaluate.js'
import { BINARY, type Binary, constant, from, operation, type Primitive, type Term } from '../term.js'
import { typeKindOf } from './collections.js'
import { PRESENCE } from './demand.js'
import type { Reader } from './reader.js'
import { BOOLEAN, isOnly, isPrimitive, isScalar, NUMBER, STRING, type Type, typeOfKinds, UNDEFINED } from './type.js'
import { computed, presenceOf, termOf, typeOf, type Value } from './value.js'

/** The result of a pure operation. It is computed now, if its operands are constants. */
export const applied = (
  type: Type,
  operands: ReadonlyArray<Term | undefined>,
  build: (operands: ReadonlyArray<Term>) => Term
): Value => {
  const term = from(operands, build)
  if (term === undefined || operands.some((operand) => operand?._tag !== 'Constant')) return computed(type, term)
  try {
    const value = evaluate(term, [])
    const exact = typeOfKinds(typeKindOf(value))
    return isScalar(exact) ? computed(exact, constant(value)) : computed(type, term)
  } catch {
    return computed(type, term)
  }
}

const operated = (operator: Primitive, type: Type, operands: ReadonlyArray<Value>, view = termOf): Value =>
  applied(type, operands.map(view), (terms) => operation(operator, ...terms))

/** Compares each outcome of a conditional with a constant, so that `Ord.lt` comes to the `<` inside its ordering. */
const compared = (operator: Binary, [a, b]: ReadonlyArray<Term>): Term => {
  if (a._tag === 'Constant' && b._tag === 'Constant' && Object(a.value) !== a.value)
    return constant(BINARY[operator](a.value as number, b.value as number))
  if (a._tag !== 'Operation' || a.operator !== '?:' || b._tag !== 'Constant') return operation(operator, a, b)
  const [test, ...outcomes] = a.operands
  return operation('?:', test, ...outcomes.map((outcome) => compared(operator, [outcome, b])))
}

const NUMERIC = typeOfKinds('number', 'bigint')

const arithmetic = (reader: Reader, operator: Primitive, operands: ReadonlyArray<Value>): Value => {
  for (const operand of operands) reader.use(operand, 'is converted to a number or to text')
  const types = operands.map((operand) => typeOf(operand))
  const areNumbers = types.every((type) => isOnly(type, 'number', 'boolean', 'null', 'undefined'))
  const mayBeBig = types.some(({ kinds }) => kinds.has('bigint') || kinds.has('unknown'))
  if (mayBeBig) reader.hazards++
  if (operator !== '+' || areNumbers) return operated(operator, mayBeBig ? NUMERIC : NUMBER, operands)
  return operated(
    operator,
    types.some((type) => isOnly(type, 'string')) ? STRING : typeOfKinds('number', 'bigint', 'string'),
    operands
  )
}

export const unary = (reader: Reader, operator: string, operand: Value): Value => {
  if (operator === '-' || operator === '+' || operator === '~')
    return arithmetic(reader, operator === '-' ? 'negate' : operator === '+' ? 'plus' : '~', [operand])
  reader.read(operand, PRESENCE)
  if (operator === 'void') return computed(UNDEFINED, constant(undefined))
  return operator === '!' ? operated('!', BOOLEAN, [operand], presenceOf) : operated('typeof', STRING, [operand])
}

const isNullish = (value: Value): boolean => isOnly(typeOf(value), 'null', 'undefined')

export const binary = (reader: Reader, operator: string, ...operands: readonly [Value, Value]): Value => {
  if (!Object.hasOwn(BINARY, operator)) {
    // `in` and `instanceof`
    if (operator !== 'in') return reader.unseen(operands, 'is tested for its class')
    for (const operand of operands) reader.use(operand, 'is asked which fields it has')
    return computed(BOOLEAN)
  }
  const isLoose = operator === '==' || operator === '!='
  if (operator === '===' || operator === '!==' || (isLoose && operands.some(isNullish))) {
    const byIdentity = !operands.some((operand) => isPrimitive(typeOf(operand)))
    const isShortCut = operands.every((operand) => operand === reader.ordered)
    for (const operand of operands)
      reader.read(operand, byIdentity && !isShortCut ? reader.whole('is compared by identity') : PRESENCE)
    // An object that is built again is another one.
    const terms = operands.map(operands.some(isNullish) ? presenceOf : termOf)
    return byIdentity ? computed(BOOLEAN) : applied(BOOLEAN, terms, (both) => compared(operator, both))
  }
  if (!isLoose && !/^[<>]=?$/.test(operator)) return arithmetic(reader, operator as Binary, operands)
  for (const operand of operands) reader.use(operand, 'is compared')
  if (isLoose && !operands.some((operand) => isPrimitive(typeOf(operand)))) return computed(BOOLEAN)
  return operated(operator as Binary, BOOLEAN, operands)
}
