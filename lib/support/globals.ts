/** Every runtime has these. Declared here too, the package's types need neither the DOM's nor Node's. */
declare global {
  interface AbortSignal {
    readonly aborted: boolean
  }
  interface URL {
    href: string
  }
}

export {}
