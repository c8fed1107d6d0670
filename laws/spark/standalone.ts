/** A standalone Spark master with workers of one core each, by default two on the loopback address. */
import { randomUUID } from 'node:crypto'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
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

/** Where a daemon runs. */
export interface Machine {
  readonly address: string
  /** The words before a command that make it run there. */
  readonly prefix: ReadonlyArray<string>
  /** Spark's folder and a folder to work in, as that machine sees them. */
  readonly home: string
  readonly folder: string
  /** What to put before a path of that machine to reach it from here. */
  readonly root: string
}

/** This machine, as the master and the driver use it. */
export const machineAt = (address: string, folder: string): Machine => ({
  address,
  prefix: [],
  home: sparkHome(),
  folder,
  root: ''
})

export const startCluster = async (address = LOOPBACK, machines?: ReadonlyArray<Machine>): Promise<Cluster> => {
  const folder = mkdtempSync(join(tmpdir(), 'rdd-ts-cluster-'))
  const here = (name: string): Machine => machineAt(address, join(folder, name))
  // A master runs what it is sent, so other users of this machine have to be kept out.
  const secured = { 'spark.authenticate': 'true', 'spark.authenticate.secret': randomUUID() }
  const settings = Object.entries({
    ...secured,
    'spark.master.rest.enabled': 'false',
    'spark.ui.killEnabled': 'false',
    'spark.ui.decommissionAllowMode': 'DENY'
  })

  const daemons: Array<Daemon> = []
  const start = (machine: Machine, main: string, ...args: ReadonlyArray<string>): Daemon => {
    const properties = join(machine.folder, 'cluster.conf')
    mkdirSync(machine.root + machine.folder, { recursive: true })
    writeFileSync(machine.root + properties, settings.map((setting) => `${setting.join(' ')}\n`).join(''))
    const options = ['--host', machine.address, '--port', '0', '--webui-port', '0', '--properties-file', properties]
    const daemon = startDaemon(
      [...machine.prefix, join(machine.home, 'bin', 'spark-class'), main, ...options, ...args],
      {
        SPARK_HOME: machine.home,
        SPARK_LOCAL_IP: machine.address,
        SPARK_LOCAL_HOSTNAME: machine.address,
        SPARK_LOCAL_DIRS: join(machine.folder, 'blocks'),
        SPARK_DAEMON_MEMORY: '256m',
        SPARK_DAEMON_JAVA_OPTS: LEAN_JVM
      }
    )
    daemons.push(daemon)
    return daemon
  }
  const stop = async (): Promise<void> => {
    await Promise.all(daemons.map((daemon) => daemon.stop()))
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
  }

  try {
    const leader = start(here('master'), 'org.apache.spark.deploy.master.Master')
    const [, master] = await leader.printed(/Starting Spark master at (spark:\/\/\S+)\s.*ALIVE/s)
    const workers = (machines ?? [here('worker-1'), here('worker-2')]).map((machine) => {
      const resources = ['--cores', '1', '--memory', '1g', '--work-dir', join(machine.folder, 'work')]
      return start(machine, 'org.apache.spark.deploy.worker.Worker', ...resources, master)
    })
    await Promise.all(workers.map((worker) => worker.printed(/Successfully registered with master/)))
    const conf = {
      ...secured,
      'spark.driver.host': address,
      'spark.driver.bindAddress': address,
      'spark.ui.enabled': false,
      'spark.driver.memory': '512m',
      'spark.executor.memory': '512m',
      'spark.driver.extraJavaOptions': LEAN_JVM,
      'spark.executor.extraJavaOptions': LEAN_JVM
    }
    return { options: { master, sparkHome: sparkHome(), executorNode: process.execPath, conf }, stop }
  } catch (thrown) {
    await stop()
    throw thrown
  }
}
