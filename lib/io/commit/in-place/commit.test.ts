import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { RDD } from 'rdd-ts'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { Failure } from '../../../algebra/error.js'
import { runOn } from '../../../formats/fixtures/scratch.js'
import { hostWith, memoryFileSystem } from '../../memory-file-system.js'
import { keyValueStore } from '../fixtures/key-value-store.js'
import { child, isHidden } from '../../path.js'
import { writeFile } from '../../files.js'
import { givenUp } from './recovery.js'

afterEach(() => vi.restoreAllMocks())

const PARENT = 's3a://bucket/data'
const TABLE = `${PARENT}/table`

/** Each makes empty storage, and gives a way to reach it. `before` runs before each operation, and can refuse it. */
const storages = {
  'a disk': () => {
    const { fileSystem } = hostWith({}, { fileSystem: memoryFileSystem([]) })
    return (before = () => undefined) => {
      let calls = 0
      const guarded =
        (call, kind) =>
        (...args) => {
          const fault = before(calls++, kind)
          const answer = fault === 'refused' ? undefined : call(...args)
          if (fault !== undefined) throw new Failure({ _tag: 'Io', code: 'ENOSPC', message: 'no space left.' })
          return answer
        }
      const create = (path) => {
        const { write, close } = fileSystem.create(path)
        return { write: guarded(write, 'PUT'), close: guarded(close, 'PUT') }
      }
      const each = (kind, names) => names.map((name) => [name, guarded(fileSystem[name], kind)])
      const calling = [
        ...each('PUT', ['rename', 'remove', 'removeIfEmpty', 'mkdir']),
        ...each('GET', ['stat', 'list', 'open'])
      ]
      return { ...fileSystem, ...Object.fromEntries(calling), create: guarded(create, 'PUT') }
    }
  },
  'an object store': () => {
    const objects = new Map()
    return (before) => keyValueStore(objects, before)
  }
}

const Row = t.type({ day: t.number, id: t.string })
const rowsOf = (ids) => ids.map((id) => ({ day: Number(id.at(-1)), id }))
const OLD = ['old 1', 'old 2']

const save = (fileSystem, mode, ids) =>
  runOn(pipe(RDD.parallelize(rowsOf(ids), 1), RDD.saveAsJsonLinesFile(TABLE, { mode, partitionBy: ['day'] })), {
    fileSystem
  })

const reading = (fileSystem, path = TABLE) =>
  pipe(
    runOn(RDD.collect(RDD.jsonLinesFile(path, Row)), { fileSystem }),
    E.map((rows) => rows.map(({ id }) => id).sort())
  )

const read = (fileSystem, path = TABLE) => E.getOrElseW(({ message }) => message)(reading(fileSystem, path))

const pathsIn = (fileSystem, folder) =>
  fileSystem
    .list(folder)
    .flatMap(({ name, kind }) => (kind === 'folder' ? pathsIn(fileSystem, child(folder, name)) : [child(folder, name)]))

/** What a program that knows no journal reads. */
const asOthersRead = (fileSystem) =>
  read(
    fileSystem,
    pathsIn(fileSystem, TABLE).filter((path) => !path.split('/').some(isHidden))
  )

const NEW = ['new 2', 'new 3']
const outcomes = {
  append: [...NEW, ...OLD],
  overwritePartitions: [...NEW, 'old 1'],
  overwrite: NEW
}

const isChange = (kind) => ['PUT', 'COPY', 'DELETE'].includes(kind)

describe.each(Object.keys(storages))('on %s', (storage) => {
  const start = () => {
    const open = storages[storage]()
    save(open(), 'error', OLD)
    return open
  }
  /** The numbers of the operations of a run. */
  const stepsOf = (run, isWanted = () => true, open = start()) => {
    const steps = []
    run(open((step, kind) => void (isWanted(kind) && steps.push(step))))
    return steps
  }
  const killedAt = (open, step) => open((index) => (index >= step ? 'refused' : undefined))

  describe.each(['append', 'overwritePartitions'])('%s', (mode) => {
    const saving = (fileSystem) => save(fileSystem, mode, NEW)
    const expectedAfter = (result) => (E.isRight(result) ? outcomes[mode] : OLD)

    test.each(['refused', 'lost'])('tells the truth when any one operation is %s', (fault) => {
      vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined)
      const results = stepsOf(saving).map((step) => {
        const open = start()
        const result = saving(open((index) => (index === step ? fault : undefined)))
        expect(read(open()), `step ${step}`).toEqual(expectedAfter(result))
        if (E.isLeft(result)) expect(asOthersRead(open()), `step ${step}`).toEqual(OLD)
        return result._tag
      })
      expect(new Set(results)).toEqual(new Set(['Left', 'Right']))
    })

    test('is whole or absent after a kill at any operation, and the next save tidies up', () => {
      vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined)
      const seen = stepsOf(saving, isChange).map((step) => {
        const open = start()
        saving(killedAt(open, step))
        const found = read(open())
        expect([OLD, outcomes[mode]], `step ${step}`).toContainEqual(found)
        expect([read(open(), `${TABLE}/*/part-*`), read(open(), `${PARENT}/*`)]).toEqual([found, found])
        expect(read(open(), `${TABLE}/day=2`)).toEqual(found.filter((id) => id.endsWith('2')))
        expect(save(open(), 'append', ['last 3'])._tag).toBe('Right')
        expect([read(open()), asOthersRead(open())]).toEqual(Array(2).fill(['last 3', ...found]))
        expect(pathsIn(open(), TABLE).filter((path) => path.includes('/.commit'))).toEqual([])
        return found.join()
      })
      expect(new Set(seen).size).toBe(2)
    })

    test('is never seen in part by a reader, whichever of its operations the commit comes before', () => {
      const seen = stepsOf(read).map((step) => {
        const open = start()
        const result = reading(open((index) => void (index === step && saving(open()))))
        const found = E.getOrElseW(({ _tag, code }) => code ?? _tag)(result)
        expect([OLD, outcomes[mode], 'FileChanged'], `step ${step}`).toContainEqual(found)
        return String(found)
      })
      expect(seen).toContain(String(outcomes[mode]))
    })

    test('and another that begins at any of its operations each land, or say that they have not', () => {
      vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out')
      const pairs = stepsOf(saving, isChange).map((step) => {
        const open = start()
        let inner
        const outer = saving(open((index) => void (index === step && (inner = save(open(), 'append', ['other 4'])))))
        const expected = [...expectedAfter(outer), ...(E.isRight(inner) ? ['other 4'] : [])]
        expect([read(open()), asOthersRead(open())], `step ${step}`).toEqual([expected, expected])
        for (const result of [outer, inner].filter(E.isLeft)) expect(result.left.message).toContain('another save')
        return [outer._tag, inner._tag].join()
      })
      expect(pairs).toContain('Right,Right')
      expect(pairs).not.toContain('Left,Left')
    })
  })

  /** Storage in which a save was killed among its moves, or among its removals. */
  const interrupted = (mode, isCommitted) => {
    for (const step of stepsOf((fileSystem) => save(fileSystem, mode, NEW), isChange)) {
      const open = start()
      save(killedAt(open, step), mode, NEW)
      const hasMoved = pathsIn(open(), PARENT).some((path) => path.startsWith(`${TABLE}/day=3/`))
      if (hasMoved && read(open()).includes('new 3') === isCommitted) return [open, step]
    }
  }

  test.each([false, true])('a second kill, in the recovery, loses nothing (committed: %s)', (isCommitted) => {
    vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined)
    const [first, firstStep] = interrupted('overwritePartitions', isCommitted)
    const before = read(first())
    const last = (fileSystem) => save(fileSystem, 'append', ['last 3'])
    for (const step of stepsOf(last, isChange, first)) {
      const open = start()
      save(killedAt(open, firstStep), 'overwritePartitions', NEW)
      last(killedAt(open, step))
      expect([before, ['last 3', ...before]], `step ${step}`).toContainEqual(read(open()))
    }
  })

  test('a save to one partition is not undone by the recovery of the table', () => {
    vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined)
    const [open] = interrupted('overwritePartitions', true)
    const direct = pipe(
      RDD.parallelize([{ id: 'direct 2' }], 1),
      RDD.saveAsJsonLinesFile(`${TABLE}/day=2`, { overwrite: true })
    )
    runOn(direct, { fileSystem: open() })
    save(open(), 'append', ['last 2'])
    expect(read(open())).toEqual(['direct 2', 'last 2', 'new 3', 'old 1'])
  })

  test('an append puts back the table that a killed overwrite has set aside', () => {
    for (const step of stepsOf((fileSystem) => save(fileSystem, 'overwrite', NEW), isChange)) {
      const open = start()
      save(killedAt(open, step), 'overwrite', NEW)
      const found = read(open())
      save(open(), 'append', ['last 3'])
      expect([read(open()), asOthersRead(open())], `step ${step}`).toEqual(Array(2).fill(['last 3', ...found]))
    }
  })

  test('the commit of a machine that has gone silent is undone after a wait', () => {
    const wait = vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out')
    const [open] = interrupted('append', false)
    givenUp.clear()
    expect(save(open(), 'append', ['last 3'])._tag).toBe('Right')
    expect([asOthersRead(open()), wait.mock.calls.length > 0]).toEqual([['last 3', ...OLD], true])
  })

  test.each([
    [2, 6],
    [6, 2],
    [2, 2]
  ])('a reader gets all of %i parts or all of the %i that overwrite them, or FileChanged', (before, after) => {
    const version = (count, tag) => Array.from({ length: count }, (_, i) => `${tag} ${i}`)
    const overwrite = (fileSystem, ids) =>
      runOn(pipe(RDD.parallelize(rowsOf(ids), ids.length), RDD.saveAsJsonLinesFile(TABLE, { overwrite: true })), {
        fileSystem
      })
    const fresh = () => {
      const open = storages[storage]()
      overwrite(open(), version(before, 'old'))
      return open
    }
    for (const step of stepsOf(read, undefined, fresh())) {
      const open = fresh()
      const result = reading(open((index) => void (index === step && overwrite(open(), version(after, 'new')))))
      const found = E.getOrElseW(({ _tag }) => _tag)(result)
      expect([version(before, 'old'), version(after, 'new'), 'FileChanged'], `step ${step}`).toContainEqual(found)
    }
  })

  test('a commit that arrives after it was undone replaces nothing', () => {
    const open = start()
    const late = { replaced: ['day=1/part-00000'], witness: '.parts-1-0123456789abcdef_0' }
    writeFile(open(), `${TABLE}/.committed-0123456789abcdef-`, JSON.stringify(late))
    expect([read(open()), save(open(), 'append', NEW)._tag, asOthersRead(open())]).toEqual([
      OLD,
      'Right',
      outcomes.append
    ])
  })

  test('a journal cannot name a file outside its table', () => {
    const open = start()
    writeFile(open(), `${PARENT}/precious`, 'text')
    writeFile(open(), `${TABLE}/.committed-0123456789abcdef-`, '{"replaced":["../precious"]}')
    expect([save(open(), 'append', NEW).left._tag, open().stat(`${PARENT}/precious`).size]).toEqual(['CorruptFile', 4])
  })
})

test('in an object store, a commit that may still be copying is left alone', () => {
  vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out')
  vi.spyOn(Date, 'now').mockReturnValue(60_000)
  const store = storages['an object store']()()
  save(store, 'error', OLD)
  const staging = `${PARENT}/.table.saving-0123456789abcdef`
  for (const path of [`${TABLE}/.committing-0123456789abcdef-`, `${staging}/attempt`]) writeFile(store, path)
  expect(save(store, 'append', NEW).left).toMatchObject({ code: 'EBUSY', message: expect.stringContaining(staging) })
  store.remove(staging)
  expect([save(store, 'append', NEW)._tag, read(store)]).toEqual(['Right', outcomes.append])
})
