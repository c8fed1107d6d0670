import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { Lazy, RDD } from 'rdd-ts'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { LEAN_JVM, LOOPBACK } from '../../../laws/spark/daemon.js'
import { sparkHome } from '../../../laws/spark/installation.js'
import { jobs, numbers } from './fixtures/cluster-jobs.js'
import { processesWith, scratchFolder, sharedApplication } from './fixtures/harness.js'
import { startHdfs } from './fixtures/mini-hadoop.js'

const sparkConfDir = scratchFolder()
const spark = sharedApplication()
const { run } = spark
let hadoop

// As on a company's cluster, the program names no master and no address: all is in the two folders of settings.
beforeAll(async () => {
  hadoop = await startHdfs({ nodeManagers: 2 })
  const defaults = `
    spark.master yarn
    spark.yarn.jars local:${sparkHome()}/jars/*
    spark.dynamicAllocation.enabled true
    spark.dynamicAllocation.maxExecutors 2
    spark.serializer org.apache.spark.serializer.KryoSerializer
    spark.executor.memory 512m
    spark.driver.memory 512m
    spark.ui.enabled false
    spark.driver.host ${LOOPBACK}
    spark.executorEnv.SPARK_LOCAL_IP ${LOOPBACK}
    spark.yarn.appMasterEnv.SPARK_LOCAL_IP ${LOOPBACK}
    spark.executorEnv.GREETING from the defaults
    ${['driver', 'executor', 'yarn.am'].map((role) => `spark.${role}.extraJavaOptions ${LEAN_JVM}`).join('\n')}`
  writeFileSync(join(sparkConfDir, 'spark-defaults.conf'), defaults)
  vi.stubEnv('SPARK_CONF_DIR', sparkConfDir)
  vi.stubEnv('HADOOP_CONF_DIR', hadoop.confDir)
  vi.stubEnv('SPARK_LOCAL_IP', LOOPBACK)
  await spark.open({ sparkHome: sparkHome(), shipNode: true, onWarning: () => {} })
}, 900_000)

afterAll(async () => {
  vi.unstubAllEnvs()
  await spark.close()
  // Containers are in process groups of their own, so only YARN can end them.
  const areGone = () => hadoop === undefined || processesWith(`${hadoop.folder}/target`).length === 0
  await vi.waitUntil(areGone, { timeout: 120_000, interval: 200 }).finally(() => hadoop?.stop())
})

test("tasks run in YARN's containers, on the Node that was shipped, with the settings of spark-defaults.conf", async () => {
  const look = () => [process.env.CONTAINER_ID, basename(process.execPath), process.env.GREETING, tmpdir()]
  expect(await run(RDD.collect(RDD.map(look)(RDD.of(1))))).toEqual([
    [expect.stringMatching(/^container_/), 'rdd-ts-node', 'from the defaults', expect.stringContaining('/appcache/')]
  ])
})

test.each(Object.entries(jobs))('%s from HDFS equals Lazy', async (name, job) => {
  const path = `hdfs:///input/${name}`
  await run(RDD.saveAsObjectFile(path)(numbers(20_000, 2)))
  const through = (ns) => job(pipe(ns, RDD.coalesce(1), RDD.repartition(4)))
  const found = await run(through(RDD.objectFile(path, t.number)))
  expect(JSON.stringify(found)).toBe(JSON.stringify(Lazy.unsafeRun(through(numbers(20_000, 2)))))
})

test('an exception comes back as on Lazy', async () => {
  const action = RDD.count(RDD.map((n) => (n < 3 ? n : JSON.parse(`{${n}`)))(numbers(8, 4)))
  expect(await spark.located(action)).toEqual(Lazy.run(action)())
})
