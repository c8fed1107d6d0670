/** Builds the JVM bridge with the Scala compiler that is among Spark's jars, so a JRE is enough. */
import { execFile } from 'node:child_process'
import { createHash, randomUUID } from 'node:crypto'
import * as fs from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, isAbsolute, join } from 'node:path'
import { sparkFailure } from './errors.js'
import { environmentVariable, type Installation } from './installation.js'

const OWNER_ONLY = 0o700
const WRITABLE_BY_OTHERS = 0o022

/** Nothing where there is no such folder that only this user can write to: whoever can, chooses what Spark runs. */
const privateCache = (): string | undefined => {
  try {
    const base = process.env.XDG_CACHE_HOME ?? ''
    const folder = join(isAbsolute(base) ? base : join(homedir(), '.cache'), 'rdd-ts')
    fs.mkdirSync(folder, { recursive: true, mode: OWNER_ONLY })
    fs.accessSync(folder, fs.constants.W_OK)
    const { uid, mode } = fs.statSync(folder)
    return uid === process.getuid?.() && (mode & WRITABLE_BY_OTHERS) === 0 ? folder : undefined
  } catch {
    return undefined
  }
}

const compile = (
  { home, java }: Installation,
  sources: ReadonlyArray<string>,
  jar: string,
  signal: AbortSignal | undefined
): Promise<void> =>
  new Promise((resolve, reject) => {
    // A distribution without Hadoop finds it through this variable.
    const classPath = [join(home, 'jars', '*'), environmentVariable('SPARK_DIST_CLASSPATH') ?? []]
      .flat()
      .join(delimiter)
    const compiler = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-cp', classPath, 'scala.tools.nsc.Main']
    const args = [...compiler, '-usejavacp', '-encoding', 'UTF-8', '-d', jar, ...sources]
    const child = execFile(java, args, (error, stdout, stderr) => {
      signal?.removeEventListener('abort', stop)
      const problem = `cannot build the JVM bridge with ${java} and ${home}.`
      if (error === null) resolve()
      else reject(sparkFailure(`${problem}\n${stdout}${stderr}`, error))
    })
    const stop = (): void => void child.kill()
    signal?.addEventListener('abort', stop)
  })

/** The path of the jar for the sources in `sourceFolder`. Without a cache, it is built anew in `runFolder`. */
export const bridgeJar = async (
  installation: Installation,
  sourceFolder: string,
  runFolder: string,
  signal: AbortSignal | undefined
): Promise<string> => {
  const sources = fs
    .readdirSync(sourceFolder)
    .sort()
    .map((name) => join(sourceFolder, name))
  const inputs = JSON.stringify([installation.jars, sources.map((path) => fs.readFileSync(path, 'utf8'))])
  const folder = privateCache() ?? runFolder
  const jar = join(folder, `bridge-${createHash('sha256').update(inputs).digest('hex').slice(0, 16)}.jar`)
  if (fs.existsSync(jar)) return jar
  // It appears in one rename, so another process never sees half of it.
  const unfinished = join(folder, `unfinished-${randomUUID()}.jar`)
  try {
    await compile(installation, sources, unfinished, signal)
    fs.renameSync(unfinished, jar)
  } finally {
    fs.rmSync(unfinished, { force: true })
  }
  return jar
}
