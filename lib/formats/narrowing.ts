/** A `ScanRequest` applied with no generated code: to rows that are already built, and to the names of folders. */
import type { ScanRequest } from '../algebra/scan.js'
import type { Schema } from '../schema/schema.js'
import { ABSENT, fieldValidator, orRejected, REJECTED, type Validator } from '../schema/validator.js'
import { canHold } from './conditions.js'
import type { PartitionField } from './partition-fields.js'

type Row = Readonly<Record<string, unknown>>

/** Gives `ABSENT` for a decoded row that fails a filter. Only a struct is taken apart, and only at its top level. */
export const rowNarrower =
  (schema: Schema, { filters, projection }: ScanRequest): Validator =>
  (row) => {
    if (!filters.every(({ fields, test }) => test(...fields.map((name) => (row as Row | null | undefined)?.[name]))))
      return ABSENT
    return projection === 'whole' || schema.kind !== 'struct'
      ? row
      : Object.fromEntries(Object.entries(row as Row).filter(([name]) => projection.has(name)))
  }

/** For a compiled reader that has to build a whole row before its codec can judge it. */
export const wholeRowValidator = (validate: Validator, schema: Schema, request: ScanRequest): Validator => {
  const narrow = rowNarrower(schema, request)
  return (raw) => {
    const row = validate(raw)
    return typeof row === 'symbol' ? REJECTED : narrow(row)
  }
}

const decodedConstants = (schema: Schema, constants: ReadonlyArray<PartitionField>): ReadonlyMap<string, unknown> =>
  new Map(
    constants.flatMap(([name, raw]): ReadonlyArray<PartitionField> => {
      const field = schema.kind === 'struct' ? schema.fields.find((one) => one.name === name) : undefined
      const value = field === undefined ? REJECTED : orRejected(fieldValidator(field))(raw)
      return value === REJECTED ? [] : [[name, value === ABSENT ? undefined : value]]
    })
  )

/** Whether no row that has these fields from its folders can be one that the request wants. */
export const rulesOut = (
  { filters, condition }: ScanRequest,
  schema: Schema,
  constants: ReadonlyArray<PartitionField>
): boolean => {
  const known = decodedConstants(schema, constants)
  const domainOf: Parameters<typeof canHold>[1] = (path) =>
    path.length === 1 && known.has(path[0]) ? { values: [known.get(path[0])] } : undefined
  return (
    (condition !== undefined && !canHold(condition, domainOf)) ||
    filters.some(
      ({ fields, test }) => fields.every((name) => known.has(name)) && !test(...fields.map((name) => known.get(name)))
    )
  )
}
