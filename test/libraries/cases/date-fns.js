import { addDays, differenceInCalendarDays, format, parse } from 'date-fns'
import { de } from 'date-fns/locale/de'

const start = new Date(2024, 1, 27)

export const calls = {
  format: (n) => format(addDays(new Date(2024, 1, 27), n), 'yyyy-MM-dd EEEE'),
  parse: (n) => parse(`0${n + 1}.03.2018`, 'dd.MM.yyyy', new Date(0)).getTime()
}

export const captures = {
  'a date and a locale': { f: (n) => format(addDays(start, n), 'PPPP', { locale: de }) }
}

export const records = {
  dates: { make: (n) => addDays(start, n), show: (date) => differenceInCalendarDays(date, start) }
}
