import type { Job, JobResult } from '../../../algebra/driver.js'
import { invalidArgument } from '../../../algebra/error.js'
import { allFastPaths } from '../../../engine/fast-paths.js'
import { host } from '../../../io/platform.js'
import { RemoteFiles } from '../../../io/remote/driver.js'
import { concatAll } from '../../../support/runs.js'
import type { Backend, Controls } from '../../context.js'
import { warnerOf } from '../../options.js'
import { Cluster } from './cluster.js'
import { JobRun } from './job.js'
import { type Options, optionsProblem, resourcesFor } from './options.js'
import { batchesOf } from './stream.js'
import { Threads } from './threads.js'

/** Threads that start before the first job is planned. Few jobs have fewer tasks than this. */
const EARLY_THREADS = 2

const compute = async (cluster: Cluster, job: Job, controls: Controls): Promise<JobResult> => {
  const results = new Map<number, Array<ReadonlyArray<unknown>>>()
  const run = new JobRun(cluster, job, controls)
  await run.complete(job.partitions, controls.signal, async (batch) => {
    let failure: { readonly thrown: unknown } | undefined
    for (const partition of batch.partitions) results.set(partition, [[]])
    const result = await cluster.collect(batch, (pages) => {
      try {
        for (const [partition, bytes] of pages) results.get(partition)?.push(cluster.records(bytes))
      } catch (thrown) {
        failure ??= { thrown }
      }
    })
    if (failure !== undefined) throw failure.thrown
    return result
  })
  run.monitor.finish()
  return job.partitions.map((partition) => concatAll(results.get(partition) ?? []))
}

/** Threads that are lent to it outlive the backend. */
export const openBackend = (options: Options, lent?: Threads, fastPaths = allFastPaths): Backend => {
  const problem = optionsProblem(options)
  if (problem !== undefined) throw invalidArgument(problem)
  const resources = resourcesFor(options)
  const { workers, youngMegabytes } = resources
  const threads = lent ?? new Threads(workers, { youngMegabytes, onWarning: warnerOf(options) })
  const remote = new RemoteFiles(options)
  const cluster = new Cluster(threads, resources, options, fastPaths, remote)
  threads.warmUp(EARLY_THREADS)
  return {
    host: { ...host, fileSystem: remote.fileSystem },
    remote,
    compute: (job, controls) => compute(cluster, job, controls),
    batches: (job, controls) => batchesOf(cluster, job, controls),
    unpersist: (plan) => cluster.unpersist(plan),
    close: async () => {
      await cluster.close()
      if (threads !== lent) await threads.close(options.signal)
    }
  }
}
