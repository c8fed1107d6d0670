import type { Job, JobResult } from '../../../algebra/driver.js'
import { invalidArgument } from '../../../algebra/error.js'
import { host } from '../../../io/platform.js'
import { concatAll } from '../../../support/runs.js'
import type { Backend, Controls } from '../../remote/context.js'
import { Cluster } from './cluster.js'
import { JobRun } from './job.js'
import { type Options, optionsProblem, resourcesFor } from './options.js'
import { Threads } from './threads.js'
import { batchesOf } from './stream.js'

const compute = async (cluster: Cluster, job: Job, { signal, onProgress }: Controls): Promise<JobResult> => {
  const results = new Map<number, ReadonlyArray<unknown>>()
  await new JobRun(cluster, job, onProgress).complete(job.partitions, signal, async (taskAttempt) => {
    const pages: Array<Uint8Array> = []
    const result = await cluster.collect(taskAttempt, (bytes) => pages.push(bytes))
    if (result._tag === 'Done') {
      results.set(taskAttempt.partition, concatAll([[], ...pages.map((bytes) => cluster.records(bytes))]))
    }
    return result
  })
  return job.partitions.map((partition) => results.get(partition) as ReadonlyArray<unknown>)
}

/** Threads that are lent to it outlive the backend. */
export const openBackend = (options: Options, lent?: Threads): Backend => {
  const problem = optionsProblem(options)
  if (problem !== undefined) throw invalidArgument(problem)
  const resources = resourcesFor(options)
  const threads = lent ?? new Threads(resources.workers, resources.youngMegabytes)
  const cluster = new Cluster(threads, resources, options)
  return {
    host,
    compute: (job, controls) => compute(cluster, job, controls),
    batches: (job, controls) => batchesOf(cluster, job, controls),
    close: async () => {
      await cluster.close()
      if (threads !== lent) await threads.close()
    }
  }
}
