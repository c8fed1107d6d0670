import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Job, Outcome } from './job.js'
import { runScala } from './jvm.js'
import type { Encoded } from './values.js'

export interface Questions {
  readonly jobs: ReadonlyArray<Job>
  readonly keys: ReadonlyArray<Encoded>
}

export interface Answers {
  readonly version: string
  /** The names of the public methods of Spark's RDD classes. */
  readonly operators: ReadonlyArray<string>
  /** One for each job. */
  readonly outcomes: ReadonlyArray<Outcome>
  /** One for each key. */
  readonly hashCodes: ReadonlyArray<number>
}

const driverFolder = join(__dirname, 'driver')

/** Puts all questions to real Spark, in one JVM. */
export const askSpark = (questions: Questions): Answers => {
  const scratch = mkdtempSync(join(tmpdir(), 'rdd-ts-questions-'))
  const [input, output] = [join(scratch, 'questions.json'), join(scratch, 'answers.json')]
  try {
    writeFileSync(input, JSON.stringify(questions))
    const sources = readdirSync(driverFolder).map((name) => join(driverFolder, name))
    runScala({ sources, main: 'oracle.Driver' }, [input, output])
    return JSON.parse(readFileSync(output, 'utf8')) as Answers
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}
