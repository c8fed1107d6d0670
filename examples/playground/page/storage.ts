/** Keeps the learner's work in the browser. What is read back is checked, as a link is. */
import type { Draft, Files } from '../protocol.js'

export const MOST_PARTITIONS = 12

const PREFIX = 'rdd-ts playground: '

/** Stands in where the browser refuses to store. */
const unsaved = new Map<string, unknown>()

export const fieldsOf = (value: unknown): Readonly<Record<string, unknown>> => Object(value) as Record<string, unknown>

export const isDraft = (value: unknown): value is Draft => {
  const { code, partitions, evaluation } = fieldsOf(value)
  const isCount = typeof partitions === 'number' && Number.isInteger(partitions) && partitions >= 1
  return (
    typeof code === 'string' &&
    isCount &&
    partitions <= MOST_PARTITIONS &&
    (evaluation === 'lazy' || evaluation === 'strict')
  )
}

export const isFiles = (value: unknown): value is Files =>
  typeof value === 'object' && value !== null && Object.values(value).every((text) => typeof text === 'string')

const read = (key: string): unknown => {
  try {
    return unsaved.has(key) ? unsaved.get(key) : JSON.parse(localStorage.getItem(PREFIX + key) ?? 'null')
  } catch {
    return undefined
  }
}

/** Tells whether the value will survive a reload. */
const write = (key: string, value: unknown): boolean => {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value))
    unsaved.delete(key)
    return true
  } catch {
    unsaved.set(key, value)
    return false
  }
}

export const savedDraft = (id: string): Draft | undefined => [read(`draft ${id}`)].find(isDraft)

export const saveDraft = (id: string, draft: Draft | null): boolean => write(`draft ${id}`, draft)

export const savedFiles = (): Files => [read('files')].find(isFiles) ?? {}

export const saveFiles = (files: Files): boolean => write('files', files)

/** The partition that the learner chose for each record of a prediction. */
export const savedGuesses = (id: string): Readonly<Record<string, unknown>> => fieldsOf(read(`guesses ${id}`))

export const saveGuesses = (id: string, guesses: Readonly<Record<string, unknown>>): boolean =>
  write(`guesses ${id}`, guesses)

export const isSolved = (id: string): boolean => read(`solved ${id}`) === true

export const markSolved = (id: string): boolean => write(`solved ${id}`, true)
