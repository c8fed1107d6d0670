import * as E from 'fp-ts/lib/Either.js'
import { RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { runOn } from '../../../formats/fixtures/scratch.js'
import { nameOf } from '../../path.js'
import { stageFiles } from '../attempts.js'
import { keyValueStore, objectsOf } from '../fixtures/key-value-store.js'
import { isRecord } from '../part-records.js'
import { abortSave, beginSave, commitSave } from '../save.js'

const PARENT = 's3a://bucket/data'
const OUT = `${PARENT}/out`

/** What a target can hold, by the paths below it. The path of a single file is empty. */
const shapes = {
  nothing: () => ({}),
  parts: (tag) => ({ 'part-00000': `${tag} 0`, 'part-00001': `${tag} 1`, _SUCCESS: '' }),
  'no parts': () => ({ _SUCCESS: '' }),
  'one file': (tag) => ({ '': tag }),
  'partition folders': (tag) => ({ 'a=1/part-00000': `${tag} 0`, 'a=2/part-00000': `${tag} 1`, _SUCCESS: '' }),
  'files of another program': (tag) => ({ 'part-00001': `${tag} 1`, 'x/_SUCCESS': '', 'x/y': `${tag} 2` })
}

const keyOf = (name) => (name === '' ? OUT : `${OUT}/${name}`)
const byKey = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [keyOf(name), text]))
const isMarker = (name) => name.endsWith('_SUCCESS')
const dataIn = (files) => Object.fromEntries(Object.entries(files).filter(([name]) => !isMarker(name)))
const textsOf = (objects) =>
  Object.fromEntries(
    [...objects].filter(([key]) => !isRecord(nameOf(key))).map(([key, { bytes }]) => [key, String(bytes)])
  )

const stage = (store, files, overwrite = true) => {
  const staging = beginSave(store, OUT, overwrite)
  const write = ([name, text]) => stageFiles(store, staging, [[name, [Buffer.from(text)]]])[0]
  return { staging, write: () => Object.entries(dataIn(files)).map(write) }
}

/** Gives the failure, if there is one. */
const save = (store, files, overwrite = true) => {
  let staged
  try {
    staged = stage(store, files, overwrite)
    commitSave(store, staged.staging, staged.write())
  } catch (thrown) {
    if (staged !== undefined) abortSave(store, staged.staging)
    return thrown.error ?? expect.unreachable(thrown.stack)
  }
}

const reading = (objects, path) => runOn(RDD.collect(RDD.wholeTextFiles(path)), { fileSystem: keyValueStore(objects) })

/** What our readers find through a glob over the parent. */
const read = (objects, path = `${PARENT}/**`) => {
  const result = reading(objects, path)
  if (E.isLeft(result)) expect(result.left._tag).toBe('FileNotFound')
  return E.isLeft(result) ? {} : Object.fromEntries(result.right)
}

/** Our readers find one whole version, and so does any program that trusts a `_SUCCESS`. Gives that version. */
const wholeVersion = (objects, versions) => {
  const found = read(objects)
  expect(versions.map((files) => byKey(dataIn(files)))).toContainEqual(found)
  for (const [key, text] of Object.entries(found)) expect(read(objects, key)).toEqual({ [key]: text })
  for (const marker of [...objects.keys()].filter(isMarker)) {
    const inside = (files) =>
      Object.entries(dataIn(files))
        .filter(([key]) => key.startsWith(marker.slice(0, -'_SUCCESS'.length)))
        .sort()
    expect(versions.map((files) => inside(byKey(files)))).toContainEqual(inside(textsOf(objects)))
  }
  return found
}

const requestsOf = (objects, files) => {
  const kinds = []
  expect(
    save(
      keyValueStore(new Map(objects), (_, kind) => void kinds.push(kind)),
      files
    )
  ).toBeUndefined()
  return kinds
}

const killedAt = (step) => (index) => (index >= step ? 'refused' : undefined)

/** The store after a save that was killed before each of its requests that change something. */
const statesAfterKills = (objects, files) =>
  requestsOf(objects, files).flatMap((kind, step) => {
    if (!['PUT', 'COPY', 'DELETE'].includes(kind)) return []
    const state = new Map(objects)
    save(keyValueStore(state, killedAt(step)), files)
    return [state]
  })

const pairs = Object.keys(shapes).flatMap((from) =>
  ['parts', 'no parts', 'one file', 'partition folders'].map((to) => [from, to])
)

describe.each(pairs)('%s, overwritten with %s', (from, to) => {
  const [old, next, last] = [shapes[from]('old'), shapes[to]('new'), shapes.parts('last')]
  const start = () => objectsOf(byKey(old))

  test('each file is copied once, and nothing else is left', () => {
    const objects = start()
    const copies = requestsOf(objects, next).filter((kind) => kind === 'COPY')
    const records = { parts: 1, 'partition folders': 2 }[to] ?? 0
    expect(copies).toHaveLength(Object.keys(dataIn(old)).length + Object.keys(dataIn(next)).length + records)
    save(keyValueStore(objects), next)
    expect(textsOf(objects)).toEqual(byKey(next))
  })

  test.each(['refused', 'lost'])('when any one request is %s, a failure leaves the old files in place', (fault) => {
    requestsOf(start(), next).forEach((_, step) => {
      const objects = start()
      const failure = save(
        keyValueStore(objects, (index) => (index === step ? fault : undefined)),
        next
      )
      const expected = failure === undefined ? next : old
      const visible = Object.entries(textsOf(objects)).filter(([key]) => !key.startsWith(`${PARENT}/.`))
      expect(Object.fromEntries(visible), `request ${step}`).toEqual(byKey(expected))
      wholeVersion(objects, [expected])
    })
  })

  test('after a kill at any request one version is whole, and the next save leaves only itself', () => {
    for (const objects of statesAfterKills(start(), next)) {
      wholeVersion(objects, [old, next])
      expect(save(keyValueStore(objects), last)).toBeUndefined()
      expect(textsOf(objects)).toEqual(byKey(last))
    }
  })
})

test.each(['parts', 'one file', 'files of another program'])('%s survive a second kill, in the recovery', (shape) => {
  const versions = [shapes[shape]('old'), shapes.parts('new'), shapes.parts('last')]
  for (const first of statesAfterKills(objectsOf(byKey(versions[0])), versions[1])) {
    const survivor = versions[read(first)[`${OUT}/part-00000`] === 'new 0' ? 1 : 0]
    for (const second of statesAfterKills(first, versions[2])) wholeVersion(second, [survivor, versions[2]])
  }
})

describe('an overwrite that is killed among the copies of its new parts', () => {
  const [old, next] = [shapes.parts('old'), shapes.parts('new')]
  const interrupted = (before = old) =>
    statesAfterKills(objectsOf(byKey(before)), next).find((state) => textsOf(state)[keyOf('part-00000')] === 'new 0')

  test.each([OUT, `${OUT}/part-*`, `${PARENT}/*`, `${PARENT}/*/part-0000[01]`])('reads as before at %s', (path) =>
    expect(read(interrupted(), path)).toEqual(byKey(dataIn(old)))
  )

  test('exists for a save that does not overwrite, unless it had replaced nothing', () => {
    expect(save(keyValueStore(interrupted()), next, false)).toMatchObject({ _tag: 'FileExists' })
    expect(save(keyValueStore(interrupted({})), next, false)).toBeUndefined()
  })

  test.each([
    [
      'its staging folder is deleted',
      (objects) => [...objects.keys()].forEach((key) => key.includes('.saving-') && objects.delete(key))
    ],
    ['another program adds a file', (objects) => objects.set(keyOf('data_0.csv'), objects.get(keyOf('part-00000')))]
  ])('is refused once %s, and can be overwritten', (_, change) => {
    const objects = interrupted()
    change(objects)
    expect(reading(objects, OUT).left).toMatchObject({ _tag: 'FileChanged', file: OUT })
    expect(save(keyValueStore(objects), next)).toBeUndefined()
    expect(textsOf(objects)).toEqual(byKey(next))
  })
})

describe('two saves to one target', () => {
  const [old, first, second] = [shapes.parts('old'), shapes.parts('new'), shapes['partition folders']('last')]

  test('the one that commits while the other still writes wins', () => {
    const objects = objectsOf(byKey(old))
    const store = keyValueStore(objects)
    const { staging, write } = stage(store, first)
    const files = write()
    expect(save(store, second)).toBeUndefined()
    expect(() => commitSave(store, staging, files)).toThrow('another save')
    expect(textsOf(objects)).toEqual(byKey(second))
  })

  test('a commit that is overtaken at one of its copies fails, and leaves the other alone', () => {
    const copies = requestsOf(objectsOf(byKey(old)), first).flatMap((kind, step) => (kind === 'COPY' ? [step] : []))
    expect(copies).toHaveLength(5)
    for (const step of copies) {
      const objects = objectsOf(byKey(old))
      const overtake = (index) => void (index === step && save(keyValueStore(objects), second))
      expect(save(keyValueStore(objects, overtake), first)).toMatchObject({ _tag: 'Io' })
      expect(textsOf(objects)).toEqual(byKey(second))
    }
  })
})

// On S3 the driver's step is run again for each call that changes something, so their number must not grow.
test.each([
  [
    'records',
    { partitionBy: ['b'] },
    (n) =>
      RDD.parallelize(
        Array.from({ length: n }, (_, b) => ({ a: 1, b })),
        1
      ),
    (n) => n
  ],
  ['headers', {}, (n) => RDD.parallelize([{ a: 1, b: 2 }], n), (n) => n],
  [
    'pieces',
    { singleFile: true },
    (n) => RDD.parallelize([{ a: 1, b: 2 }, ...Array(n).fill({ b: 4, a: 3 })], n + 1),
    (n) => 2 * n
  ]
])('the driver writes any number of %s in the same number of calls', (_, options, rowsOf, byTasks) => {
  const callsFor = (n) => {
    const [store, calls] = [keyValueStore(new Map()), []]
    const create = (path) => (calls.push(path), store.create(path))
    const createAll = (files) => {
      calls.push(files)
      for (const [path] of files) store.create(path).close()
    }
    const fileSystem = { ...store, create, objectStoreAt: () => ({ ...store, createAll }) }
    expect(runOn(RDD.saveAsCsvFile(OUT, options)(rowsOf(n)), { fileSystem })._tag).toBe('Right')
    return calls.length - byTasks(n)
  }
  expect(callsFor(9)).toBe(callsFor(3))
})
