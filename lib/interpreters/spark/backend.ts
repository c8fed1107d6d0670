import type { Job } from '../../algebra/driver.js'
import { invalidArgument } from '../../algebra/error.js'
import { hostOn } from '../../io/host.js'
import type { Backend, Controls } from '../remote/context.js'
import { type Application, startApplication, warn } from './application.js'
import { everyFileSystem } from './hadoop-file-system.js'
import { SparkJob } from './job.js'
import { type Options, optionsProblem } from './options.js'
import { hadoopWarnings, recordDelimiterOf } from './settings.js'
import { Stages } from './stages.js'

/** Spark delivers a partition whole, so a stream holds this many of them at most. */
const PARTITIONS_AHEAD = 4

const backendOn = (application: Application, options: Options): Backend => {
  const stages = new Stages(application, options)
  const open = (job: Job, controls: Controls): SparkJob => new SparkJob(application, stages, job, controls)
  return {
    host: hostOn(everyFileSystem(application.jvm.files, recordDelimiterOf(application.hadoop))),
    compute: async (job, controls) => {
      const running = open(job, controls)
      try {
        await running.begin()
        return await running.fetch()
      } finally {
        running.close()
      }
    },
    batches: async function* (job, controls) {
      const running = open(job, controls)
      const ahead: Array<ReturnType<SparkJob['fetch']>> = []
      try {
        await running.begin()
        for (let next = 0; next < job.partitions.length || ahead.length > 0;) {
          while (next < job.partitions.length && ahead.length < PARTITIONS_AHEAD) {
            const partition = running.fetch([next++])
            // Its failure is thrown when its turn comes.
            partition.catch(() => undefined)
            ahead.push(partition)
          }
          yield* await (ahead.shift() ?? [])
          controls.signal.throwIfAborted()
        }
      } finally {
        running.close()
        await Promise.allSettled(ahead)
      }
    },
    close: () => application.stop()
  }
}

export const openBackend = async (options: Options): Promise<Backend> => {
  const problem = optionsProblem(options)
  if (problem !== undefined) throw invalidArgument(problem)
  const application = await startApplication(options)
  try {
    for (const message of hadoopWarnings(application.hadoop)) warn(options, message)
    return backendOn(application, options)
  } catch (thrown) {
    await application.stop()
    throw thrown
  }
}
