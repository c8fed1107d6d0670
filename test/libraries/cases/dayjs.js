import dayjs from 'dayjs'
import 'dayjs/locale/de.js'
import utc from 'dayjs/plugin/utc.js'

const addPlugin = () => void dayjs.extend(utc)
addPlugin()

const start = dayjs('2024-02-27')

export const calls = {
  format: (n) => dayjs('2024-02-27').add(n, 'day').format('DD MMMM'),
  'a locale': (n) => start.add(n, 'month').locale('de').format('MMMM'),
  'a plugin': (n) => dayjs.utc(n * 86_400_000).format()
}

export const captures = {
  'an instance': { f: (n) => start.add(n, 'month').diff(start, 'day') }
}

export const records = {
  instances: { make: (n) => start.add(n, 'day'), show: (day) => day.format('YYYY-MM-DD') }
}

export const settings = {
  'a locale': { external: ['dayjs'], setup: addPlugin, f: calls['a locale'] },
  'a plugin': { external: ['dayjs'], setup: addPlugin, f: calls['a plugin'] }
}
