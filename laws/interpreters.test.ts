import * as E from 'fp-ts/lib/Either.js'
import { checkInterpreter, checkLaw, laws, nonLaws } from 'rdd-ts/laws'
import { describe, expect, test } from 'vitest'
import { inProcess, interpreters } from '../test/interpreters.js'
import { agreement, complaints, effort } from './fixtures/verdicts.js'

const faceOf = ({ attempt }) => ({ run: (action) => () => attempt(action) })

describe.each(inProcess)('$name', (interpreter) => {
  const face = faceOf(interpreter)

  test.each([...new Set(laws.map(({ group }) => group))])('obeys the laws of %s', async (group) => {
    const chosen = laws.filter((law) => law.group === group)
    expect(complaints(await checkInterpreter(face, { ...effort(12), laws: chosen })())).toEqual([])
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
