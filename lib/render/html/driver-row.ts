/** The row under a job's last step, in which its partitions reach the driver. */
import { counted } from '../../support/words.js'
import { total } from '../../trace/measures.js'
import type { Driver, Job, Step } from '../../trace/trace.js'
import { isOwnStep, isSampling } from '../driver.js'
import type { Bands } from './bands.js'
import type { Arrow, Row } from './page.js'

const captionOf = (job: Job, { zero, merges }: Driver, last: Step): string => {
  if (isSampling(last)) return 'The driver sorts the sample, and cuts it into ranges of about equal size.'
  const received = counted(total(last.partitions), isOwnStep(job, last) ? 'partial result' : 'record')
  if (merges.count === 0) return `The driver, which is your own program, receives ${received}.`
  return `The driver receives ${received}, and merges them in order${zero === undefined ? '' : ', from the zero'}.`
}

export const driverRow = (job: Job, driver: Driver, last: Step, bands: Bands): Row => ({
  caption: { heading: 'Driver', text: captionOf(job, driver, last) },
  isShuffle: false,
  bands: [bands.driver(job, driver, last)],
  arrows: last.partitions.flatMap(({ status }, from): Array<Arrow> => (status === 'unread' ? [] : [[0, from, 0, 0, 0]]))
})
