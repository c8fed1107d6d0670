import { DateTime, Duration, Interval } from 'luxon'

const start = DateTime.fromISO('2024-03-09T12:00', { zone: 'America/New_York' })
const week = Interval.after(start, { weeks: 1 })

export const calls = {
  'a zone': (n) => DateTime.fromMillis(n * 1e10, { zone: 'Asia/Kolkata' }).toISO(),
  'a duration': (n) =>
    Duration.fromObject({ hours: n * 20 })
      .shiftTo('days', 'hours')
      .toISO()
}

export const captures = {
  'an instance': { f: (n) => start.plus({ days: n }).toFormat('ccc d LLL HH:mm ZZ') },
  'an interval': { f: (n) => week.contains(start.plus({ days: 3 * n })) }
}

export const records = {
  instances: { make: (n) => start.plus({ days: n }), show: (time) => time.plus({ hours: 1 }).toISO() },
  durations: { make: (n) => Duration.fromObject({ minutes: n }), show: (duration) => duration.as('seconds') }
}
