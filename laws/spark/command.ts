import { spawnSync } from 'node:child_process'

const SHOWN_OUTPUT = 6000

/** Runs a program without a shell and returns its stdout. A failure is thrown with the end of its output. */
export const runCommand = (program: string, args: ReadonlyArray<string>, env: NodeJS.ProcessEnv = {}): string => {
  const { error, status, signal, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    env: { ...process.env, ...env },
    maxBuffer: Infinity
  })
  if (error !== undefined) throw new Error(`Cannot start ${program}. Is it installed and on PATH?`, { cause: error })
  if (status === 0) return stdout
  const output = `${stdout.slice(-SHOWN_OUTPUT)}${stderr.slice(-SHOWN_OUTPUT)}`
  throw new Error(`${program} ended with ${signal ?? `status ${String(status)}`}:\n${output}`)
}
