import * as E from 'fp-ts/lib/Either.js'
import { checkInterpreter, checkLaw, laws, nonLaws } from 'rdd-ts/laws'
import { describe, expect, test } from 'vitest'
import { inProcess, interpreters } from '../test/interpreters.js'
import { lawOfFastPath } from './fixtures/fast-paths.js'
import { agreement, complaints, effort } from './fixtures/verdicts.js'

const faceOf = ({ attempt }) => ({ run: (action) => () => attempt(action) })

/** Agreement with Strict has its own test, with more runs. */
const groups = [...new Set(laws.filter((law) => !agreement.includes(law)).map(({ group }) => group))]

describe.each(inProcess)('$name', (interpreter) => {
  const face = faceOf(interpreter)

  const runsOf = ({ name }) => (interpreter.name === 'Lazy' && Object.values(lawOfFastPath).includes(name) ? 20 : 12)

  test.each(groups)('obeys the laws of %s', async (group) => {
    for (const law of laws.filter((law) => law.group === group))
      expect.soft(complaints(await checkLaw(face, law, effort(runsOf(law)))())).toEqual([])
  })

  test.each(nonLaws)('refutes that $name', async (nonLaw) => {
    const [left, right] = nonLaw.results.map(E.right)
    expect(await checkLaw(face, nonLaw)()).toMatchObject(E.left({ property: nonLaw.name, left, right }))
  })
})

test.each(interpreters.filter(({ name }) => name !== 'Strict'))(
  'random plans have the same partitions on $name as on Strict',
  async (interpreter) => {
    const options = { ...effort(inProcess.includes(interpreter) ? 150 : 10), laws: agreement }
    expect(complaints(await checkInterpreter(faceOf(interpreter), options)())).toEqual([])
  }
)
