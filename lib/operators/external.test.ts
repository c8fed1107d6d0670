import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { Lazy, RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters, uniform } from '../../test/interpreters.js'
import { OutputLines } from '../io/processes/output.js'
import { useScratch } from '../formats/fixtures/scratch.js'

const { file, folder, target } = useScratch()

const sh = (script: string) => ['sh', '-c', script]

const through = (elements, command, options?) =>
  pipe(RDD.parallelize(elements, 1), RDD.pipe(command, options), RDD.collect)

const isAlive = (pid: number): boolean => {
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}

describe.each(interpreters)('$name', ({ run, failure }) => {
  test('each partition has a process, an empty one too', async () => {
    const counts = pipe(RDD.parallelize(['a', 'b'], 3), RDD.pipe('wc -l'), RDD.map(Number), RDD.glom, RDD.collect)
    expect(await run(counts)).toEqual([[0], [1], [1]])
  })

  test('elements are written as in a text file', async () =>
    expect(await run(through([['a', 1], 'é😀', '', null], 'cat'))).toEqual(['(a,1)', 'é😀', '', 'null']))

  test('a failing command is an error, whatever it printed', async () => {
    const error = await failure(through(['a'], sh('cat; echo out of luck >&2; exit 3')))
    expect(error).toMatchObject({ _tag: 'Process', operator: 'pipe', partition: 0, status: 3, stderr: 'out of luck\n' })
    expect(error.message).toMatch(/status 3.*out of luck/s)
  })

  test('decode gives what the codec gives, and names the field that it rejects', async () => {
    const ages = (people) => pipe(RDD.parallelize(people, 2), RDD.decode(t.strict({ age: t.number })), RDD.collect)
    expect(await run(ages([{ age: 1, extra: true }]))).toEqual([{ age: 1 }])
    expect(await failure(ages([{ age: 1 }, { age: 'x' }]))).toMatchObject({
      _tag: 'Decode',
      field: 'age',
      message: 'decode, partition 1: an element does not suit the codec: field age has to be number, but is "x".'
    })
  })
})

describe('pipe', () => {
  const { run, failure } = uniform('Lazy', Lazy.runWith)
  const endless = RDD.generate(1, function* () {
    for (;;) yield 'y'
  })

  test('no shell sees the command', async () => {
    expect(await run(through([], ' echo\t$HOME  "a  b"; *\n'))).toEqual(['$HOME "a b"; *'])
    expect(await run(through([], ['echo', 'a  b', '$(id)']))).toEqual(['a  b $(id)'])
  })

  test('env is laid over the inherited environment', async () =>
    expect(await run(through([], sh('echo "$GREETING $PATH"'), { env: { GREETING: 'a b' } }))).toEqual([
      `a b ${process.env.PATH}`
    ]))

  test('100 MB pass through two processes, with little in flight', async () => {
    let [sent, received, mostInFlight] = [0, 0, 0]
    const lines = RDD.generate(1, function* () {
      for (; sent < 100_000; sent++) yield 'x'.repeat(999)
    })
    const measure = (line) => {
      mostInFlight = Math.max(mostInFlight, sent - ++received)
      return line.length + 1
    }
    expect(await run(pipe(lines, RDD.pipe('cat'), RDD.pipe('cat'), RDD.map(measure), RDD.sum))).toBe(1e8)
    expect(mostInFlight).toBeLessThan(10_000)
  })

  test('a command may print much before it reads', async () => {
    const talkative = RDD.pipe(sh('seq 200000; wc -l'))
    const lines = await run(pipe(RDD.range(0, 200_000, { partitions: 1 }), talkative, RDD.collect))
    expect([lines.length, Number(lines.at(-1))]).toEqual([200_001, 200_000])
  })

  test('a command that stops reading stops its source', async () =>
    expect(await run(pipe(endless, RDD.pipe('head -n 2'), RDD.collect))).toEqual(['y', 'y']))

  test.each(['echo $$; exec sleep 600', 'trap "" TERM; echo $$; exec sleep 600', 'exec yes $$'])(
    'an early stop ends the process: %s',
    async (script) => {
      const [pid] = await run(pipe(endless, RDD.pipe(sh(script)), RDD.take(1)))
      expect(isAlive(Number(pid))).toBe(false)
    }
  )

  test('a throwing parent takes the blame, and ends the process', async () => {
    const pidFile = target()
    const rising = (n) => {
      if (n === 900_000) throw new Error('no')
      return n
    }
    const sink = RDD.pipe(['sh', '-c', 'echo $$ > "$0"; exec wc', pidFile])
    const error = await failure(pipe(RDD.range(0, 1e6, { partitions: 1 }), RDD.map(rising), sink, RDD.collect))
    expect(error).toMatchObject({ _tag: 'UserFunction', operator: 'map' })
    expect(isAlive(Number(readFileSync(pidFile, 'utf8')))).toBe(false)
  })

  test.each([
    ['Process', 'there is no such program', 'no-such-program-anywhere'],
    ['Process', 'it is not executable', [file('text')]],
    ['Process', 'was ended by SIGKILL', sh('echo a; kill -9 $$')],
    ['Process', 'not UTF-8', ['printf', 'a\\377\\n']],
    ['InvalidArgument', 'the command has to be', ' '],
    ['InvalidArgument', 'the command has to be', ['echo', 1]],
    ['InvalidArgument', 'env has to be', 'cat', { env: { N: 1 } }]
  ])('%s: %s', async (_tag, message, command, options?) =>
    expect(await failure(through(['a'], command, options))).toMatchObject({
      _tag,
      message: expect.stringContaining(message)
    })
  )

  test('output gives the same lines wherever its chunks end', () => {
    const text = fc.string({ unit: fc.constantFrom('a', '😀', '\ufeff', '\r', '\n') })
    fc.assert(
      fc.property(text, fc.integer({ min: 1, max: 5 }), (output, size) => {
        const [bytes, reader, lines] = [Buffer.from(output), new OutputLines(expect.unreachable), []]
        for (let at = 0; at < bytes.length; at += size) lines.push(...reader.push(bytes.subarray(at, at + size)))
        const expected = [...output.matchAll(/([^\r\n]*)(?:\r\n|\r|\n)|([^\r\n]+)$/g)].map((m) => m[1] ?? m[2])
        expect([...lines, ...reader.flush()]).toEqual(expected)
      })
    )
  })

  test('a minified bundle pipes on both kinds of thread, passes stderr on, and exits', () => {
    const outfile = join(folder(), 'bundle.cjs')
    const entryPoints = [join(import.meta.dirname, 'fixtures/piping-worker.ts')]
    buildSync({ entryPoints, outfile, bundle: true, minify: true, keepNames: true, platform: 'node' })
    const { stdout, stderr, status } = spawnSync(process.execPath, ['--disallow-code-generation-from-strings', outfile])
    expect([String(stdout), String(stderr), status]).toEqual(['MAIN\nWORKER\n', 'note\n'.repeat(4), 0])
  })
})
