/** A standalone Spark master with two workers of one core each, all on the loopback address. */
import { randomUUID } from 'node:crypto'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type * as Spark from 'rdd-ts/Spark'
import { type Daemon, LEAN_JVM, LOOPBACK, startDaemon } from './daemon.js'
import { sparkHome } from './installation.js'

export interface Cluster {
  /** For `Spark.runWith`. */
  readonly options: Spark.Options & { readonly master: string }
  readonly stop: () => Promise<void>
}

const WORKERS = ['worker-1', 'worker-2']

export const startCluster = async (): Promise<Cluster> => {
  const home = sparkHome()
  const folder = mkdtempSync(join(tmpdir(), 'rdd-ts-cluster-'))
  // A master runs what it is sent, so other users of this machine have to be kept out.
  const secured = { 'spark.authenticate': 'true', 'spark.authenticate.secret': randomUUID() }
  const settings = {
    ...secured,
    'spark.master.rest.enabled': 'false',
    'spark.ui.killEnabled': 'false',
    'spark.ui.decommissionAllowMode': 'DENY'
  }
  const properties = join(folder, 'cluster.conf')
  writeFileSync(
    properties,
    Object.entries(settings).reduce((text, [key, value]) => `${text}${key} ${value}\n`, '')
  )

  const daemons: Array<Daemon> = []
  const start = (name: string, main: string, ...args: ReadonlyArray<string>): Daemon => {
    const addresses = ['--host', LOOPBACK, '--port', '0', '--webui-port', '0']
    const command = [join(home, 'bin', 'spark-class'), main, ...addresses, '--properties-file', properties, ...args]
    const daemon = startDaemon(command, {
      SPARK_HOME: home,
      SPARK_LOCAL_IP: LOOPBACK,
      SPARK_LOCAL_HOSTNAME: LOOPBACK,
      SPARK_LOCAL_DIRS: join(folder, name, 'blocks'),
      SPARK_DAEMON_MEMORY: '256m',
      SPARK_DAEMON_JAVA_OPTS: LEAN_JVM
    })
    daemons.push(daemon)
    return daemon
  }
  const stop = async (): Promise<void> => {
    await Promise.all(daemons.map((daemon) => daemon.stop()))
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
  }

  try {
    const leader = start('master', 'org.apache.spark.deploy.master.Master')
    const [, master] = await leader.printed(/Starting Spark master at (spark:\/\/\S+)\s.*ALIVE/s)
    const workers = WORKERS.map((name) => {
      const resources = ['--cores', '1', '--memory', '1g', '--work-dir', join(folder, name)]
      return start(name, 'org.apache.spark.deploy.worker.Worker', ...resources, master)
    })
    await Promise.all(workers.map((worker) => worker.printed(/Successfully registered with master/)))
    const conf = {
      ...secured,
      'spark.driver.host': LOOPBACK,
      'spark.driver.bindAddress': LOOPBACK,
      'spark.ui.enabled': false,
      'spark.driver.memory': '512m',
      'spark.executor.memory': '512m',
      'spark.driver.extraJavaOptions': LEAN_JVM,
      'spark.executor.extraJavaOptions': LEAN_JVM
    }
    return { options: { master, sparkHome: home, executorNode: process.execPath, conf }, stop }
  } catch (thrown) {
    await stop()
    throw thrown
  }
}
