import { deserialize } from 'node:v8'
import type { Job } from '../../algebra/driver.js'
import { invalidArgument } from '../../algebra/error.js'
import { hostOn } from '../../io/host.js'
import type { Backend, Controls } from '../context.js'
import { warnerOf } from '../options.js'
import { decodeObservation } from '../remote/reports.js'
import { type Application, startApplication } from './application.js'
import { everyFileSystem } from './hadoop-file-system.js'
import { SparkJob } from './job.js'
import { type Options, optionsProblem } from './options.js'
import type { TaskReport } from './payloads.js'
import { hadoopWarnings, recordDelimiterOf } from './settings.js'
import { Stages } from './stages.js'

/** Spark delivers a partition whole, so a stream holds this many of them at most. */
const PARTITIONS_AHEAD = 4

const backendOn = (application: Application, options: Options): Backend => {
  const stages = new Stages(application, options)
  const openJobs = new Set<SparkJob>()
  const open = (job: Job, controls: Controls): SparkJob => {
    const running = new SparkJob(application, stages, job, controls)
    openJobs.add(running)
    return running
  }
  const close = (running: SparkJob): void => {
    openJobs.delete(running)
    running.close()
  }
  application.onReport = (kind, bytes) => {
    if (kind === 'observation') {
      // A job takes only the observations of its own operators.
      for (const { job } of openJobs) job.report?.(decodeObservation(bytes, stages.classes))
    } else if (kind === 'metrics') {
      for (const running of openJobs) running.measured(deserialize(bytes) as TaskReport)
    } else {
      // All runs have one listener, and each passes a warning on once.
      const warn = [...openJobs].at(0)?.job.onWarning ?? warnerOf(options)
      warn(bytes.toString())
    }
  }
  return {
    host: hostOn(everyFileSystem(application.jvm.files, recordDelimiterOf(application.hadoop))),
    compute: async (job, controls) => {
      const running = open(job, controls)
      try {
        await running.begin()
        const result = await running.fetch()
        running.monitor.finish()
        return result
      } finally {
        close(running)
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
        running.monitor.finish()
      } finally {
        close(running)
        await Promise.allSettled(ahead)
      }
    },
    unpersist: (plan) => stages.unpersist(plan),
    close: () => {
      stages.close()
      return application.stop()
    }
  }
}

export const openBackend = async (options: Options): Promise<Backend> => {
  const problem = optionsProblem(options)
  if (problem !== undefined) throw invalidArgument(problem)
  const application = await startApplication(options)
  try {
    for (const message of hadoopWarnings(application.hadoop)) warnerOf(options)(message)
    return backendOn(application, options)
  } catch (thrown) {
    await application.stop()
    throw thrown
  }
}
