/** Walks records one by one. Columns forget where a value came from, so this is what finds cycles and paths. */
import { Failure } from '../algebra/error.js'
import type { Classes } from './classes.js'
import { Refusal } from './form.js'
import { type Column, DEEPEST_COLUMN, Tag } from './layout.js'
import type { Page } from './page.js'
import { Classifier } from './classifier.js'

const LONGEST_PATH = 24

export const tooDeep = (): Refusal => new Refusal('is nested too deeply', 'Keep long chains in arrays.')

export const notSerializable = (path: string, { problem, cure }: Refusal): Failure =>
  new Failure({
    _tag: 'NotSerializable',
    message: `a record cannot be written to disk or sent to a worker: ${path} ${problem}. ${cure}`
  })

const isHarmless = (value: unknown): boolean => typeof value === 'number' || typeof value === 'string'

/** Throws `NotSerializable` for the first value that has no encoding. */
export const audit = ({ items, values }: Page, classes: Classes): void => {
  const classifier = new Classifier(classes)
  const ancestors: Array<unknown> = []
  const path: Array<string | number> = []

  const visit = (step: string | number, value: unknown): void => {
    if (isHarmless(value)) return
    path.push(step)
    if (ancestors.includes(value)) throw new Refusal('refers back to an object that holds it', 'Refer to it by an id.')
    if (ancestors.push(value) > DEEPEST_COLUMN) throw tooDeep()
    const type = classifier.typeOf(value)
    if (type === Tag.Array) for (let i = 0; i < (value as Column).length; i++) visit(i, (value as Column)[i])
    else if (typeof type === 'object' && 'split' in type) {
      if (type.tag === Tag.Record) visit('.defaults', type.header)
      const parts = type.split([value])
      for (let i = 0; i < parts.length; i++) visit(type.steps[i], parts[i][0])
    }
    ancestors.pop()
    path.pop()
  }

  try {
    for (const item of items) visit(values === undefined ? 'record' : 'record[0]', item)
    for (const value of values ?? []) visit('record[1]', value)
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown
    const steps = path.slice(0, LONGEST_PATH).map((step) => (typeof step === 'number' ? `[${step}]` : step))
    throw notSerializable(steps.join('') + (path.length > LONGEST_PATH ? '…' : ''), thrown)
  }
}
