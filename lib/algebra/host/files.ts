import type { Described } from '../error.js'

export type FileError =
  | (Described<'FileNotFound'> & { readonly file: string })
  | (Described<'CorruptFile'> & { readonly file: string; readonly offset: number })

export type FileHost = object
