/** Traces as one HTML file that needs no network. */
import type { Trace } from '../trace/trace.js'
import { script, style } from './generated.js'
import type { Document } from './html/page.js'
import { pageWithin } from './html/scenes.js'

const MOST_DATA_BYTES = 1_900_000

/** A trace, and what to call it on a page. */
export interface Titled {
  readonly title: string
  readonly trace: Trace
  /** The page opens at the first step of this operator, unless the run failed. */
  readonly operator?: string
}

/** With no `<` in it, data cannot end its script element or open a comment. */
const json = (data: unknown): string => JSON.stringify(data).replaceAll('<', '\\u003c')

const documentOf = (heading: string, titled: ReadonlyArray<Titled>): string => {
  const room = MOST_DATA_BYTES / titled.length
  const fits = (text: string): boolean => text.length <= room && new TextEncoder().encode(text).length <= room
  const traces = titled.map(({ title, trace, operator }) => {
    const page = pageWithin(trace, (candidate) => fits(json(candidate)))
    return { title, page, start: page.scenes.findIndex((scene) => scene.operator === operator) }
  })
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>rdd-ts trace</title>
<style>${style}</style>
</head>
<body>
<noscript>This page draws the trace with JavaScript. Trace.toText needs none.</noscript>
<script type="application/json" id="data">${json({ heading, traces } satisfies Document)}</script>
<script>${script}</script>
</body>
</html>
`
}

/**
 * A self-contained page that steps through the operators. It stays under 2 MB: of a larger trace it shows fewer
 * records, steps or partitions, and says so.
 */
export const toHtml = (trace: Trace): string => documentOf('', [{ title: '', trace }])

/** As `toHtml`, with two traces next to each other under a heading. The arrow keys step through both at once. */
export const toHtmlSideBySide = (left: Titled, right: Titled, heading = ''): string =>
  documentOf(heading, [left, right])
