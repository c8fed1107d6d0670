import { kindOf } from '../support/parts.js'
import { prototypeOf } from '../support/realm.js'
import { isPlatformTemporal } from '../support/temporal.js'
import { describe } from '../support/describe.js'
import { isKeyMap } from '../keys/key-map.js'
import { binaryTypes } from './binaries.js'
import { builtins, collectionForm } from './builtins.js'
import type { Classes } from './classes.js'
import { type Form, Refusal } from './form.js'
import { instanceForm, isBase, type OwnFields, ownFields, recordForm } from './instances.js'
import { Tag } from './layout.js'
import { hasFields, isAssignable, isPlainArray, structForm, type StructForm } from './plain.js'
import { extraField, refuseBinaryFields, refuseSymbolFields } from './extra-fields.js'

/** What values must share to be stored in one column: a tag, a binary type or a form. */
export type ColumnType = number | { readonly binary: number } | Form

/** Objects with more sets of fields than this are dictionaries, and are stored with their keys. */
const MOST_STRUCTS = 16

const binaryColumns = new Map([...binaryTypes].map(([prototype, binary]) => [prototype, { binary }]))

const builtinForms = new Map<unknown, Form>([
  [Date.prototype, builtins.date],
  [RegExp.prototype, builtins.regExp],
  [Map.prototype, builtins.map],
  [Set.prototype, builtins.set]
])

// They are no part of the language, so a sandbox can lack them.
if (typeof URL === 'function') {
  builtinForms.set(URL.prototype, builtins.url).set(URLSearchParams.prototype, builtins.searchParams)
}

const sameNames = (xs: ReadonlyArray<string>, ys: ReadonlyArray<string>): boolean =>
  xs.length === ys.length && xs.every((x, i) => x === ys[i])

const sameFields = (x: OwnFields, y: OwnFields): boolean =>
  x.ownClass === y.ownClass && sameNames(x.names, y.names) && sameNames(x.hidden, y.hidden)

/** Sorts the values of one column. Those that can be stored together get the very same `ColumnType`. */
export class Classifier {
  private readonly structs: Array<StructForm> = []
  private readonly byClass = new Map<object, Map<string, Form>>()
  private latest?: { readonly prototype: object; readonly fields: OwnFields; readonly form: Form }

  constructor(private readonly classes: Classes) {}

  typeOf(value: unknown): ColumnType {
    switch (typeof value) {
      case 'number':
        return Tag.Double
      case 'string':
        return Tag.String
      case 'boolean':
        return Tag.Boolean
      case 'undefined':
        return Tag.Undefined
      case 'bigint':
        return BigInt.asIntN(64, value) === value ? Tag.Long : builtins.bigint
      case 'object':
        return value === null ? Tag.Null : isPlainArray(value) ? Tag.Array : this.typeOfObject(value)
      default:
        throw new Refusal(`is ${describe(value)}`, 'Keep only data in records.')
    }
  }

  private typeOfObject(object: object): ColumnType {
    const prototype = prototypeOf(object)
    if (prototype === Object.prototype || prototype === null) return this.plainForm(object, prototype)
    switch (kindOf(object)) {
      case 'binary': {
        const binary = binaryColumns.get(prototype)
        if (binary !== undefined) refuseBinaryFields(object)
        return binary ?? this.classForm(object, prototype)
      }
      case 'temporal':
        return isPlatformTemporal(object)
          ? this.builtinForm(object, prototype, builtins.temporal)
          : this.classForm(object, prototype)
      case 'immutableCollection':
        return collectionForm(object)
      case 'immutableRecord':
        return this.classForm(object, prototype, recordForm)
      case 'array':
      case 'plain':
      case 'map':
      case 'set':
      case 'date':
      case 'regExp':
      case 'instance': {
        const builtin = builtinForms.get(prototype)
        if (isKeyMap(object)) return builtins.keyMap
        return builtin === undefined ? this.classForm(object, prototype) : this.builtinForm(object, prototype, builtin)
      }
    }
  }

  private plainForm(object: object, prototype: object | null): Form {
    if (prototype === null) return this.newPlainForm(object, prototype)
    refuseSymbolFields(object)
    const width = Object.getOwnPropertyNames(object).length
    for (const struct of this.structs)
      if (struct.header.length === width && hasFields(object, struct.header)) return struct
    return this.newPlainForm(object, prototype)
  }

  private builtinForm(object: object, prototype: object, builtin: Form): Form {
    refuseSymbolFields(object)
    const extra = Object.getOwnPropertyNames(object).at(builtin === builtins.regExp ? 1 : 0)
    if (extra === undefined) return builtin
    if (!isBase(prototype)) throw extraField(extra)
    return this.classForm(object, prototype)
  }

  private newPlainForm(object: object, prototype: object | null): Form {
    const { names, hidden } = ownFields(object)
    if (Array.isArray(object)) throw new Refusal('is an array with no prototype', 'Copy it with Array.from.')
    if (prototype === null) {
      if (hidden.length > 0)
        throw new Refusal(
          `has no prototype, and hides the field ${JSON.stringify(hidden[0])}`,
          'Make the field enumerable.'
        )
      return builtins.bareObject
    }
    if (hidden.length > 0) return this.classForm(object, prototype)
    if (this.structs.length === MOST_STRUCTS || !names.every(isAssignable)) return builtins.object
    const struct = structForm(names)
    this.structs.push(struct)
    return struct
  }

  private classForm(instance: object, prototype: object, newForm = instanceForm): Form {
    const fields = ownFields(instance)
    if (this.latest?.prototype === prototype && sameFields(this.latest.fields, fields)) return this.latest.form
    const forms = this.byClass.get(fields.ownClass ?? prototype) ?? new Map<string, Form>()
    const key = JSON.stringify([fields.names, fields.hidden])
    const form = forms.get(key) ?? newForm(instance, fields, this.classes)
    this.byClass.set(fields.ownClass ?? prototype, forms.set(key, form))
    this.latest = { prototype, fields, form }
    return form
  }
}
