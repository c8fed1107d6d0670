/** Numbers and lists in a sentence. */

export const digits = (n: number): string => String(n).replace(/\B(?=(\d{3})+$)/g, ',')

export const counted = (n: number, noun: string): string => `${digits(n)} ${noun}${n === 1 ? '' : 's'}`

/** `a, b and c` */
export const listed = (items: ReadonlyArray<string | number>, conjunction: 'and' | 'or' = 'and'): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items[items.length - 1]}`
